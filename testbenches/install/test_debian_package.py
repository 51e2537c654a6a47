"""The package that CPack makes, unpacked and not installed."""

import re
import shutil

import pytest


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="a Debian package needs dpkg-dev")
def test_the_package_runs_the_main_job_and_names_what_it_needs(sh):
    sh('umask 077; cpack --config "$B/CPackConfig.cmake" -B .; dpkg-deb -x pintwin_*.deb root', B=sh.build)
    depends = sh("dpkg-deb -f pintwin_*.deb Depends")
    for library in ("libsystemc", "libfmt", "libyaml-cpp", "libpugixml", "libstdc++6", "zlib1g"):
        assert library in depends
    for line in sh("dpkg-deb -c pintwin_*.deb").splitlines():
        assert re.match(r"(drwxr-xr-x|-rwxr-xr-x|-rw-r--r--) root/root .* \./usr/", line)

    sh.env["PATH"] = f"{sh.folder}/root/usr/bin:{sh.env['PATH']}"
    assert "90.00 deg" in sh("pintwin run demo -- root/usr/libexec/pintwin/demo")
    sh("pintwin run demo --spidev /dev/spidev7.7=esc -- test -c /dev/spidev7.7")
    script = "import pintwin; print(pintwin.connect().get('angle.angle'))"
    assert "90.0" in sh(f'pintwin run demo -- /usr/bin/python3 -c "{script}"',
                        PYTHONPATH="root/usr/lib/python3/dist-packages")
    assert (sh.folder / "root/usr/share/doc/pintwin/copyright").exists()
