//! One file for each extension, and one for the Small20 base: its syntax, its rules, then its static checks.

mod arrays;
mod for_loop;
mod multidecl;
mod multiparam;
mod nat;
mod pointers;
mod small20;
