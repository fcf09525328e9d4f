//! How much memory the system has left for this process.

/// Kept free for stacks, tiles and other allocations too small to be fallible.
const RESERVE: u64 = 16 << 20;

/// The contents of a file, if it can be read.
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

pub(super) fn has_room(bytes: usize) -> bool {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    match cfg!(target_os = "linux").then(|| free_on_linux(&read)).flatten() {
        Some(free) => bytes as u64 <= free.saturating_sub(RESERVE),
        None => {
            let mut probe = Vec::<u8>::new();
            let granted = probe.try_reserve_exact(bytes).is_ok();
            core::hint::black_box(&probe);
            granted
        }
    }
}

fn free_on_linux(read: Files) -> Option<u64> {
    let meminfo = read("/proc/meminfo")?;
    let swap = 1024 * number_after(&meminfo, "SwapFree:").unwrap_or(0);
    let machine = 1024 * number_after(&meminfo, "MemAvailable:")? + swap;
    Some(
        left_by_ulimits(read)
            .into_iter()
            .chain(left_by_cgroups(read, swap))
            .fold(machine, u64::min),
    )
}

/// Where there is no limit, these files have a word in place of the number.
fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

fn left_by_ulimits(read: Files) -> Vec<u64> {
    let limits = read("/proc/self/limits").unwrap_or_default();
    let left = |(limit, usage)| {
        let limit = number_after(&limits, limit)?;
        Some(limit.saturating_sub(1024 * number_after(&read("/proc/self/status")?, usage)?))
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .into_iter()
        .filter_map(left)
        .collect()
}

/// One figure for each group with a limit, from the process's own up to the root. A container sees
/// its own group as the root.
fn left_by_cgroups(read: Files, free_swap: u64) -> Vec<u64> {
    let mut left = Vec::new();
    for line in read("/proc/self/cgroup").unwrap_or_default().lines() {
        let [_, controllers, path] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (root, [limit, usage, prefix]) = match controllers {
            "" => ("/sys/fs/cgroup", ["max", "current", ""]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", ["limit_in_bytes", "usage_in_bytes", "total_"])
            }
            _ => continue,
        };
        let path = path.trim_end_matches('/');
        for end in path.match_indices('/').map(|(end, _)| end).chain([path.len()]) {
            let file = |name: &str| read(&format!("{root}{}/memory.{name}", &path[..end]));
            let number = |name| number_after(&file(name)?, "");
            let Some(limit) = number(limit) else { continue };
            // The kernel drops cached files before it kills anything.
            let stat = file("stat").unwrap_or_default();
            let cached = |list| number_after(&stat, &format!("{prefix}{list}_file ")).unwrap_or(0);
            let used =
                number(usage).unwrap_or(0).saturating_sub(cached("active") + cached("inactive"));
            let swap =
                number("swap.max").unwrap_or(0).saturating_sub(number("swap.current").unwrap_or(0));
            left.push(limit.saturating_sub(used).saturating_add(swap.min(free_swap)));
        }
    }
    left
}

#[test]
fn every_limit_counts_what_is_in_use() {
    let free = |files: &[(&str, &str)]| {
        let machine = [("/proc/meminfo", "MemAvailable: 90 kB\nSwapFree: 10 kB")];
        let find = |path: &str| files.iter().chain(&machine).find(|file| file.0 == path);
        free_on_linux(&|path| find(path).map(|file| file.1.to_owned())).unwrap()
    };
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
