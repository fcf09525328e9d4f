//! How much memory the system has left for this process.

/// Kept free for stacks, tiles and other allocations too small to be fallible.
const RESERVE: u64 = 16 << 20;

/// The contents of a file, if it can be read.
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

pub(super) fn has_room(bytes: usize) -> bool {
    match cfg!(target_os = "linux").then(|| free_on_linux(&read_latin1)).flatten() {
        Some(free) => bytes as u64 <= free.saturating_sub(RESERVE),
        None => {
            let mut probe = Vec::<u8>::new();
            let granted = probe.try_reserve_exact(bytes).is_ok();
            core::hint::black_box(&probe);
            granted
        }
    }
}

/// The names of processes and of cgroups need not be UTF-8. So each byte of the file becomes one
/// character, and each character of `path`, which may come from such a file, one byte.
fn read_latin1(path: &str) -> Option<String> {
    #[cfg(unix)]
    let path: std::ffi::OsString =
        std::os::unix::ffi::OsStringExt::from_vec(path.chars().map(|c| c as u8).collect());
    Some(std::fs::read(path).ok()?.into_iter().map(char::from).collect())
}

/// The least that any limit leaves, or `None` if no limit can be read.
fn free_on_linux(read: Files) -> Option<u64> {
    let meminfo = read("/proc/meminfo").unwrap_or_default();
    let groups = cgroups(read);
    // A swap limit binds the process wherever it stands in the hierarchy, even in a group that has
    // no memory limit.
    let free_swap = kibibytes_after(&meminfo, "SwapFree:").unwrap_or(0);
    let swap = groups.iter().filter_map(Cgroup::swap_left).fold(free_swap, u64::min);
    let machine = kibibytes_after(&meminfo, "MemAvailable:").map(|free| free.saturating_add(swap));
    let left_by_groups = groups.iter().filter_map(|group| group.left(swap));
    left_by_groups.chain(left_by_ulimits(read)).chain(machine).min()
}

/// Where there is no limit, these files have a word in place of the number.
fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

fn kibibytes_after(text: &str, name: &str) -> Option<u64> {
    Some(number_after(text, name)?.saturating_mul(1024))
}

fn left_by_ulimits(read: Files) -> Vec<u64> {
    let limits = read("/proc/self/limits").unwrap_or_default();
    let left = |(limit, usage)| {
        let limit = number_after(&limits, limit)?;
        let used = read("/proc/self/status").and_then(|status| kibibytes_after(&status, usage));
        Some(limit.saturating_sub(used.unwrap_or(0)))
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .into_iter()
        .filter_map(left)
        .collect()
}

/// The process's own cgroup and those above it. A container sees its own group as the root.
fn cgroups(read: Files<'_>) -> Vec<Cgroup<'_>> {
    let mut groups = Vec::new();
    for line in read("/proc/self/cgroup").unwrap_or_default().lines() {
        let [_, controllers, path] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (root, version) = match controllers {
            "" => ("/sys/fs/cgroup", Version::Two),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", Version::One)
            }
            _ => continue,
        };
        let path = path.trim_end_matches('/');
        for end in path.match_indices('/').map(|(end, _)| end).chain([path.len()]) {
            groups.push(Cgroup { read, directory: format!("{root}{}", &path[..end]), version });
        }
    }
    groups
}

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

struct Cgroup<'a> {
    read: Files<'a>,
    directory: String,
    version: Version,
}

impl Cgroup<'_> {
    fn file(&self, name: &str) -> Option<String> {
        (self.read)(&format!("{}/memory.{name}", self.directory))
    }

    /// `None` if the file is missing, or says `max`.
    fn number(&self, name: &str) -> Option<u64> {
        number_after(&self.file(name)?, "")
    }

    /// What the group's own limit on swap leaves, if it has one. Only version 2 has such limits.
    fn swap_left(&self) -> Option<u64> {
        Some(self.number("swap.max")?.saturating_sub(self.number("swap.current").unwrap_or(0)))
    }

    /// What the group's memory limit leaves, if it has one, when the process may swap `swap` bytes.
    fn left(&self, swap: u64) -> Option<u64> {
        let (limit, usage, prefix) = match self.version {
            Version::One => (self.number("limit_in_bytes")?, "usage_in_bytes", "total_"),
            // Past `high` a process is not killed, but throttled until it all but stops.
            Version::Two => {
                (self.number("max").into_iter().chain(self.number("high")).min()?, "current", "")
            }
        };
        // The kernel drops cached files before it kills anything.
        let stat = self.file("stat").unwrap_or_default();
        let cached = |list| number_after(&stat, &format!("{prefix}{list}_file ")).unwrap_or(0);
        let left_of = |limit: u64, usage| {
            let used = self.number(usage).unwrap_or(0);
            limit.saturating_sub(used.saturating_sub(cached("active") + cached("inactive")))
        };
        let left = left_of(limit, usage).saturating_add(if self.swaps() { swap } else { 0 });
        // Version 1 limits the sum of memory and swap.
        let sum_limit = self.number("memsw.limit_in_bytes");
        Some(sum_limit.map_or(left, |limit| left.min(left_of(limit, "memsw.usage_in_bytes"))))
    }

    /// Whether the group is known to swap when it reaches its limit. At swappiness 0 it does not.
    fn swaps(&self) -> bool {
        let (swap_limit, swappiness) = match self.version {
            Version::One => (self.file("memsw.limit_in_bytes"), self.file("swappiness")),
            Version::Two => (self.file("swap.max"), (self.read)("/proc/sys/vm/swappiness")),
        };
        swap_limit.is_some() && swappiness.is_none_or(|text| text.trim() != "0")
    }
}

/// What is free on a machine with 90 KiB of memory and 10 KiB of swap, and with these files.
#[cfg(test)]
fn free(files: &[(&str, &str)]) -> u64 {
    let machine = [("/proc/meminfo", "MemAvailable: 90 kB\nSwapFree: 10 kB")];
    let find = |path: &str| files.iter().chain(&machine).find(|file| file.0 == path);
    free_on_linux(&|path| find(path).map(|file| file.1.to_owned())).unwrap()
}

#[test]
fn every_limit_counts_what_is_in_use() {
    assert_eq!(free(&[]), 102_400);

    let status = ("/proc/self/status", "VmSize:\t 8 kB\nVmData:\t 2 kB");
    let limits = |text| free(&[("/proc/self/limits", text), status]);
    assert_eq!(limits("Max data size unlimited unlimited\nMax address space 9000 9999 bytes"), 808);
    assert_eq!(limits("Max data size 3000 unlimited bytes\nMax address space unlimited"), 952);

    let version_2 = [
        ("/proc/self/cgroup", "0::/pod/job"),
        ("/sys/fs/cgroup/pod/job/memory.max", "max"),
        ("/sys/fs/cgroup/pod/memory.max", "5000"),
        ("/sys/fs/cgroup/pod/memory.current", "4000"),
        ("/sys/fs/cgroup/pod/memory.stat", "anon 3700\ninactive_file 200\nactive_file 100"),
    ];
    assert_eq!(free(&version_2), 1300);
    let version_1 = [
        ("/proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/1f"),
        ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000"),
        ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "3000"),
        ("/sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 500"),
    ];
    assert_eq!(free(&version_1), 4500);
}

/// What is free in the version 2 group `/pod/job`, where `/pod` uses 4,000 bytes. The files are
/// named from `/pod`.
#[cfg(test)]
fn free_in_pod(files: &[(&str, &str)]) -> u64 {
    let paths: Vec<_> = files.iter().map(|file| format!("/sys/fs/cgroup/pod/{}", file.0)).collect();
    let files = paths.iter().zip(files).map(|(path, file)| (path.as_str(), file.1));
    let rest =
        [("/proc/self/cgroup", "0::/pod/job"), ("/sys/fs/cgroup/pod/memory.current", "4000")];
    free(&files.chain(rest).collect::<Vec<_>>())
}

#[test]
fn the_throttling_limit_counts() {
    assert_eq!(free_in_pod(&[("memory.max", "max\n"), ("memory.high", "4500\n")]), 500);
    assert_eq!(free_in_pod(&[("memory.max", "5000"), ("memory.high", "4500")]), 500);
    assert_eq!(free_in_pod(&[("memory.max", "5000"), ("memory.high", "max")]), 1000);
    assert_eq!(free_in_pod(&[("memory.max", "5000"), ("job/memory.high", "700")]), 700);
}

#[test]
fn swap_counts_as_far_as_every_group_allows() {
    let (limit, unlimited) = (("memory.max", "5000"), ("memory.swap.max", "max\n"));
    assert_eq!(free_in_pod(&[limit, unlimited]), 1000 + 10_240);
    let in_use = ("memory.swap.current", "100");
    assert_eq!(free_in_pod(&[limit, ("memory.swap.max", "300"), in_use]), 1200);
    assert_eq!(free_in_pod(&[limit, unlimited, ("job/memory.swap.max", "0")]), 1000);
    assert_eq!(free_in_pod(&[("memory.swap.max", "0")]), 92_160);

    let version_1 = |sum_limit, swappiness| {
        free(&[
            ("/proc/self/cgroup", "4:memory:/"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "3000"),
            ("/sys/fs/cgroup/memory/memory.memsw.limit_in_bytes", sum_limit),
            ("/sys/fs/cgroup/memory/memory.memsw.usage_in_bytes", "3500"),
            ("/sys/fs/cgroup/memory/memory.swappiness", swappiness),
        ])
    };
    assert_eq!(version_1("7000", "60"), 3500);
    assert_eq!(version_1("14000", "60"), 10_500);
    assert_eq!(version_1("9223372036854771712", "60"), 4000 + 10_240);
    assert_eq!(version_1("14000", "0\n"), 4000);
}

#[test]
fn an_unreadable_file_hides_no_other_limit() {
    let limits = ("/proc/self/limits", "Max address space 9000 9999 bytes");
    assert_eq!(free(&[("/proc/meminfo", "MemFree: 1 kB"), limits]), 9000);
    assert_eq!(free_on_linux(&|_| None), None);
}

#[cfg(all(target_os = "linux", not(miri)))]
#[test]
fn names_need_not_be_utf8() {
    let thread = std::thread::spawn(|| {
        std::fs::write("/proc/thread-self/comm", b"caf\xe9").unwrap();
        read_latin1("/proc/thread-self/status").unwrap()
    });
    let status = thread.join().unwrap();
    assert!(status.starts_with("Name:\tcafé") && kibibytes_after(&status, "VmSize:").is_some());
}
