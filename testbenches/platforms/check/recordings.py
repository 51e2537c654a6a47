"""Makes captures from pintwin's waveforms, as a logic analyser would have recorded them."""

import json
import re
import subprocess

import pytest

US = 10**6


def simulate(cli, board, steps, *options):
    """Runs a scenario into run.vcd, whatever its verdict. Returns its findings and transactions."""
    cli.write("run.yaml", f"board: {board}\nsteps: [{', '.join(steps)}]\n")
    return outcome(cli, "run", "run.yaml", "--vcd", "run.vcd", "--transactions", *options)


def outcome(cli, *arguments):
    done = subprocess.run([cli.path, *arguments, "--json", "out.json"], cwd=cli.folder, text=True,
                          capture_output=True, timeout=120)
    assert done.returncode in (0, 1), done.stdout + done.stderr
    (run,) = json.loads((cli.folder / "out.json").read_text())["runs"]
    findings = {(each["rule"], each["subject"], each["count"], each["measured"]) for each in run["findings"]
                if each["cause"] != "board"}
    return findings, transactions(done.stdout)


def transactions(output):
    """(time, part, text) of each."""
    rows = re.findall(r"^([\d.]+ \w+)  (\S+)  (.*)$", output, re.MULTILINE)
    return [row for row in rows if row[1] not in ("error", "warning", "note", "inconclusive", "failed", "waived")]


def texts(output):
    return [text for _, _, text in transactions(output)]


def rules(findings):
    return {finding["rule"] for finding in findings}


def levels(cli, names):
    """The rows (time in ps, levels) of run.vcd, for the wires that `names` maps to new names."""
    header, body = (cli.folder / "run.vcd").read_text().split("$enddefinitions $end")
    codes = {name: code for code, name in re.findall(r"\$var wire 1 (\S+) (\S+)", header)}
    now, rows = {}, []
    for instant in body.split("#")[1:]:
        time, *changes = instant.split()
        now.update((change[1:], change[0]) for change in changes)
        rows.append((int(time), {new: now[codes[old]] for old, new in names.items()}))
    return rows


def sampled(rows, rate):
    """Each change moves to the next sample."""
    period = 1e12 / rate
    return list({round(-(-time // period) * period): row for time, row in rows}.items())


def cropped(rows, start):
    before = [row for time, row in rows if time <= start]
    return [(0, before[-1])] + [(time - start, row) for time, row in rows if time > start]


def write_vcd(cli, rows, header=""):
    names = list(rows[0][1])
    lines = [header, "$timescale 1 ps $end", *(f"$var wire 1 {i} {name} $end" for i, name in enumerate(names)),
             "$enddefinitions $end"]
    lines += [f"#{time} " + " ".join(f"{row[name]}{i}" for i, name in enumerate(names)) for time, row in rows]
    return cli.write("capture.vcd", "\n".join(lines) + "\n").name


def write_saleae_csv(cli, rows):
    lines = ["Time [s]," + ",".join(rows[0][1])]
    lines += [f"{time / 1e12:.9f}," + ",".join(row.values()) for time, row in rows]
    return cli.write("capture.csv", "\n".join(lines) + "\n").name


def sigrok(*arguments):
    try:
        return subprocess.run(["sigrok-cli", *map(str, arguments)], text=True, capture_output=True, check=True).stdout
    except FileNotFoundError:
        pytest.skip("sigrok-cli is not installed")


SENSOR = {"angle_ss": "CS", "spi0_sclk": "CLK", "spi0_data": "DATA"}
EC1 = {"esc_ss": "CS", "spi0_sclk": "CLK", "spi0_mosi": "MOSI", "spi0_miso": "MISO"}


def wait(time):
    return f"{{wait: {time}}}"


def spi(**keys):
    return "{spi: {" + ", ".join(f"{key.replace('_', '-')}: {value}" for key, value in keys.items()) + "}}"


def angle(**changes):
    return spi(**dict(part="angle", mode=1, clock="400kHz", lead="3us", gaps="[16us, 13us]", lag="3us",
                      send="AA" + " FF" * 9) | changes)


def ec1(send, pause="5us", **changes):
    return spi(**dict(part="esc", clock="10MHz", send=f"'{send}'") | changes) + ", " + wait(pause)


POLL = "00 00 00 00 00 00"
READ_ID = "01 04 30 00 00 00"
