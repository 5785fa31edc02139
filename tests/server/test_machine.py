"""The memory that Sere may use, on made-up copies of Linux's files."""

import psutil
import pytest

from sere.server.machine import memory_bytes

SERVICE = "0::/system.slice/sere.service\n"


@pytest.mark.parametrize(
    ("groups", "limits", "allowed"),
    [
        (None, {}, None),  # not Linux
        ("0::/\n", {"memory.max": 5000}, 5000),  # a container
        (SERVICE, {"system.slice/sere.service/memory.max": "max"}, None),
        (SERVICE, {"system.slice/sere.service/memory.max": 7000, "system.slice/memory.max": 6000}, 6000),
        (SERVICE, {"user.slice/memory.max": 6000}, None),
        ("4:memory:/a:b\n1:cpu:/\n0::/\n", {"memory/a:b/memory.limit_in_bytes": 4000}, 4000),
        ("4:memory:/docker/unseen\n", {"memory/memory.limit_in_bytes": 3000}, 3000),
        ("4:memory:/\n", {"memory/memory.limit_in_bytes": 9223372036854771712}, None),
    ],
)
def test_the_tightest_limit_holds(tmp_path, groups, limits, allowed):
    files = {f"sys/fs/cgroup/{name}": f"{limit}\n" for name, limit in limits.items()}
    for name, text in (files | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory_bytes(tmp_path) == (allowed or psutil.virtual_memory().total)
