//! The time and memory that a child has used. Waiting for a processor does not count, so load changes no answer.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use rustix::process::Pid;

/// How often a child is looked at.
pub(super) const TICK: Duration = Duration::from_millis(50);
/// A child that is neither given a processor nor asleep, as on a dead network disk, is given up
/// after this many times its limit.
const STARVATION_FACTOR: u32 = 100;
/// The unit of the times in `/proc`, whatever the kernel's own clock.
const TICKS_PER_SECOND: u64 = 100;

/// Measures how long a child has gone without progress. A long gap between two looks counts as a
/// short one, since it means that we were suspended or starved ourselves.
pub(crate) struct Stall {
    looked: Instant,
    total: Duration,
}

impl Stall {
    pub fn start() -> Stall {
        Stall { looked: Instant::now(), total: Duration::ZERO }
    }

    /// The time since the last look, if a look is due.
    pub fn tick(&mut self) -> Option<Duration> {
        let gap = self.looked.elapsed().min(2 * TICK);
        (gap >= TICK).then(|| {
            self.looked = Instant::now();
            self.total += gap;
            gap
        })
    }
}

/// The time of a whole process group. Outside Linux all of it counts as sleep.
pub(crate) struct Stopwatch {
    leader: Pid,
    clock: Stall,
    /// What the group had used at the first look, and has used since.
    cpu_before: Option<Duration>,
    cpu: Duration,
    asleep: Duration,
}

impl Stopwatch {
    /// Counts all the CPU time that the group has used in its life.
    pub(super) fn from_birth(leader: Pid) -> Stopwatch {
        Stopwatch { cpu_before: Some(Duration::ZERO), ..Stopwatch::from_now(leader) }
    }

    /// Counts from the first look, so that it costs nothing if the child is quick.
    pub(super) fn from_now(leader: Pid) -> Stopwatch {
        Stopwatch {
            leader,
            clock: Stall::start(),
            cpu_before: None,
            cpu: Duration::ZERO,
            asleep: Duration::ZERO,
        }
    }

    /// Looks at the group if a look is due, and says whether it has passed either limit.
    pub fn exceeds(&mut self, cpu: Duration, sleep: Duration) -> bool {
        if let Some(gap) = self.clock.tick() {
            let members = members(self.leader);
            let used: Duration = members.iter().filter_map(|&member| cpu_time(member)).sum();
            self.cpu = used.saturating_sub(*self.cpu_before.get_or_insert(used));
            if !members.into_iter().any(is_busy) {
                self.asleep += gap;
            }
        }
        self.cpu > cpu || self.asleep >= sleep || self.clock.total > sleep * STARVATION_FACTOR
    }
}

fn members(leader: Pid) -> Vec<Pid> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let processes = entries.filter_map(|entry| Pid::from_raw(entry.file_name().to_str()?.parse().ok()?));
    // A thread of the kernel has the group 0, which is no `Pid`.
    let is_member = |process: &Pid| group_of(*process) == leader.as_raw_pid();
    processes.filter(is_member).collect()
}

fn group_of(process: Pid) -> i32 {
    // SAFETY: the call takes and gives plain numbers.
    unsafe { libc::getpgid(process.as_raw_pid()) }
}

/// The fields of a `stat` file that follow the command's name. The first is the state.
fn status(folder: &Path) -> Option<Vec<String>> {
    let line = String::from_utf8_lossy(&fs::read(folder.join("stat")).ok()?).into_owned();
    Some(line.rsplit_once(") ")?.1.split(' ').map(str::to_owned).collect())
}

/// With that of the children that it has waited for. It can be read until the process is reaped.
pub(super) fn cpu_time(process: Pid) -> Option<Duration> {
    let fields = status(Path::new(&format!("/proc/{process}")))?;
    let ticks: u64 = fields.get(11..15)?.iter().filter_map(|field| field.parse::<u64>().ok()).sum();
    Some(Duration::from_millis(ticks * 1000 / TICKS_PER_SECOND))
}

/// The memory that a whole group really holds. Only Linux tells.
pub(super) fn resident_bytes(leader: Pid) -> u64 {
    let pages = |process| status(Path::new(&format!("/proc/{process}")))?.get(21)?.parse::<u64>().ok();
    // SAFETY: the call takes and gives plain numbers.
    let page_bytes = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as u64;
    members(leader).into_iter().filter_map(pages).sum::<u64>() * page_bytes
}

/// Whether one of its threads runs, or waits for a processor or a disk. Only Linux tells.
pub(super) fn is_busy(process: Pid) -> bool {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    threads.filter_map(|thread| status(&thread.path())).any(|fields| matches!(&*fields[0], "R" | "D"))
}
