//! Differential testing of Small21 interpreters.
