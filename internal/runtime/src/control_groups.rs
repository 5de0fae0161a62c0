//! The memory that Linux's control groups leave this process, as under Slurm, systemd or Docker.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that are left, if a group has a limit.
pub(super) fn memory_left() -> Option<u64> {
    left_under(Path::new("/sys/fs/cgroup"), &read_to_string("/proc/self/cgroup").ok()?)
}

/// The least memory that any of this process's groups, or their ancestors, has left.
///
/// Ancestors matter because their limits are shared with other groups. `memberships` has a line
/// `ID:CONTROLLERS:PATH` for each hierarchy.
fn left_under(mount: &Path, memberships: &str) -> Option<u64> {
    let left_in_hierarchy = |line: &str| {
        let (controllers, own) = line.split_once(':')?.1.split_once(':')?;
        let (root, files) = match controllers {
            "" => (mount.to_owned(), &VERSION_2),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), &VERSION_1)
            }
            _ => return None,
        };
        let groups = Path::new(own.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| files.left_in(&root.join(group))).min()
    };
    memberships.lines().filter_map(left_in_hierarchy).min()
}

/// Where a version of control groups keeps its figures.
struct Files {
    limits: &'static [&'static str],
    /// The entries of `memory.stat` that count as used. The page cache is not among them, since the
    /// system can reclaim it.
    resident: [&'static str; 2],
}

const VERSION_1: Files =
    Files { limits: &["memory.limit_in_bytes"], resident: ["total_rss", "total_shmem"] };
/// Beyond `memory.high` a process is not killed, but slowed to a crawl.
const VERSION_2: Files =
    Files { limits: &["memory.max", "memory.high"], resident: ["anon", "shmem"] };

impl Files {
    /// The lowest limit of `group` minus its use, or `None` if it has no limit.
    fn left_in(&self, group: &Path) -> Option<u64> {
        let number =
            |name: &&str| read_to_string(group.join(name)).ok()?.trim().parse::<u64>().ok();
        let limit = self.limits.iter().filter_map(number).min()?;
        let statistics = read_to_string(group.join("memory.stat")).unwrap_or_default();
        let mut left = limit;
        for (name, value) in statistics.lines().filter_map(|line| line.split_once(' ')) {
            if self.resident.contains(&name) {
                left = left.saturating_sub(value.parse().unwrap_or(0));
            }
        }
        Some(left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_ancestor_leaves_its_limit_less_its_own_use() {
        let mount = tempfile::tempdir().unwrap();
        let write = |name: &str, content: &str| {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        };
        let left = |memberships: &str| left_under(mount.path(), memberships);
        write("job/step/memory.max", "max\n");
        write("job/step/memory.stat", "anon 100\nfile 5000\n");
        assert_eq!(left("0::/job/step\n"), None);

        write("job/memory.max", "1000\n");
        write("job/memory.stat", "anon 650\nfile 9000\nshmem 50\n");
        assert_eq!(left("0::/job/step\n"), Some(300));
        write("job/step/memory.high", "250\n");
        assert_eq!(left("0::/job/step\n"), Some(150));

        write("memory/memory.limit_in_bytes", "400\n");
        write("memory/memory.stat", "rss 1\ntotal_rss 500\n");
        assert_eq!(left("5:cpu:/job\n4:memory:/not/mounted/here\n"), Some(0));
    }
}
