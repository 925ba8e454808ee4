"""Usage: seeds.py NAME FOLDER   Writes the first inputs of a fuzz target, and FOLDER.dict.

They are made from the examples, and from traces that the command in $IOLAB simulates. The inputs in
findings/NAME are among them. Each target's source says what its input means.
"""

import io
import json
import os
import re
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from string import Template

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
TANK = ROOT / "examples/iolab-TankSensor-20261220-IODD1.1.xml"
SWITCH = ROOT / "examples/iolab-Switch-20261220-IODD1.1.xml"
TYPES = ROOT / "tests/host/iodd/types-IODD1.1.xml"
TABLE = ROOT / "include/iolab/tester_table.h"
MAX_WORD = 40

Seeds = Iterator[bytes | str]
octets = bytes.fromhex


def counted(data: bytes) -> bytes:
    return bytes([len(data)]) + data


def zipped(files: dict[str, bytes]) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        for name, content in files.items():
            writer.writestr(zipfile.ZipInfo(name), content)
    return archive.getvalue()


def trace(ending: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace" + ending)
        options = ["--duration", "10ms", "--write", "24=x", "--read", "80", "--trace", str(path)]
        subprocess.run([os.environ["IOLAB"], "sim", TANK, *options], check=True, capture_output=True)
        return path.read_bytes()


def capture() -> Seeds:
    text, vcd = trace(".txt"), trace(".vcd")[:5000]
    sequences = re.findall(r"^([\d.]+) ([0-9A-F ]+) - ([0-9A-F ]+)$", text.decode(), re.M)
    edges = [(int(at), level) for at, level in re.findall(r"#(\d+)\s+([01])!", vcd.decode())]
    samples = b"".join(
        bytes([int(level)]) * min((end - at) // 40, 200)
        for (at, level), (end, _) in zip(edges, edges[1:])
    )
    rows = [
        f"{float(time) + 0.0003 * i:.6f},0x{octet:02X},,\n"
        for time, message, reply in sequences[:30]
        for i, octet in enumerate(octets(message + reply))
    ]
    metadata = b"[device 1]\ncapturefile=logic-1\ntotal probes=1\nsamplerate=250 kHz\nprobe1=CQ\nunitsize=1\n"
    files = [
        text,
        vcd,
        trace(".pcapng")[:4000],
        b"[07:43:57.084] 0xA2, 0x00 -> 0x62, 0x68\nM: A2h 00h\nD: 62 68\n1.5ms a200 - 6268 # x\n",
        "A2 00 - 62 68\r\nA3 11 - 21 18\r\n".encode("utf-16"),
        ("Time [s],Value,Parity Error,Framing Error\n" + "".join(rows)).encode(),
        b'x\n"time";"side";"data"\n2026-12-20T08:30:00,5;master;162\n2026-12-20T08:30:00,6;device;0\n',
        ("Time [us],CQ\n" + "".join(f"{at / 10},{level}\n" for at, level in edges[:200])).encode(),
        zipped({"version": b"2", "metadata": metadata, "logic-1-1": samples}),
    ]
    sealed = b"sealed" + b"".join(counted(octets(a)) + counted(octets(b)) for _, a, b in sequences)
    yield from (b"\x00" + file for file in files)
    yield from (b"\x38" + text, b"\x00" + sealed, b"\x78" + sealed)


def iodd() -> Seeds:
    for path in TANK, SWITCH, TYPES:
        yield path.read_bytes()
    yield b"check\n" + SWITCH.read_bytes()
    yield zipped({SWITCH.name: SWITCH.read_bytes(), "iolab-logo.png": b"x"})
    for line in (
        "Tank Height=99.5 cm|Medium=Oil|80=High=90,Low=10|80.2=raw:0x10|82=1,2,3|V_Flag=true|"
        "V_Twelve=-5|V_Wide=0xFF|V_Real=1.5e3|V_Text=ab|V_Octets=55 aa|V_Mixed=hex:6162630001|"
        "V_Time=2026-12-20T08:30:00.5|V_Span=-PT1.5S|V_Span=1500ms|V_Kelvin=21,5|40=7"
    ).split("|"):
        yield f"values\n{line}\n"


def script() -> Seeds:
    for path in sorted(ROOT.glob("examples/scripts/*.xml")):
        yield path.read_bytes()
    yield '<LoadIODD File="x"/>\n<MasterWrite Parameter="Medium" Value="Oil"/>\n<Wait Time="9ms"/>\n'
    yield 'lines\nCreateIndex Index=64 Type=StringT Length=8 Text="a b"\nGetIndex Index=64\n'
    yield "lines\nDeviceParameter MinCycleTime=2.3ms Baudrate=COM3\nPage2 Data=0102\n"


def ecat() -> Seeds:
    parameters = octets("0500 02 0500 e4 0600 1042 0220 6869 0230 6800 0040 0100 0800 0000c03f")
    message = struct.pack("<HHHHQ", 0xE000, 1, 0x0702, 1, 10**17) + parameters
    yield b"octets" + message
    yield b"octets" + octets("0700 0207 0601 1000") + 2 * message
    yield f"dump\n{message.hex()}\n# x\n{message.hex(' ')}\n"
    yield f"dump\n10F3:01 2\n10F3:02 0x07\n10F3:03 6\n10F3:06 {message.hex()}\n10F3:07 {message.hex()}\n"
    yield "typed\nUINT8:3\nINT64:-1\nREAL32:1.5\nUNICODE:x\nOCTETS:01\nport,-,code,qualifier\n"
    yield "typed\n2017-10-10-05:20:39.893\n2017-10-10T05:20:39Z\n"
    yield b"""<EtherCATInfo><Descriptions><Devices><Device>
<Type ProductCode="#x1" RevisionNo="#x10">EP1</Type>
<Profile><DiagMessages><DiagMessage><TextId>#x1</TextId>
<MessageText LcId="1033">%d %02x %-5u %s %c %4$s %8.2f %%</MessageText>
<MessageText LcId="1031">%lld %+i %#o %5.1s %S %s %e</MessageText>
</DiagMessage></DiagMessages></Profile>
</Device></Devices></Descriptions></EtherCATInfo>\n\n""" + message


def request() -> Seeds:
    places = {
        "PORT": "/api/masters/1/ports/1",
        "FREE": "/api/masters/1/ports/3",
        "TESTER": "/api/testers/port-2-1",
        "REST": "/iolink/v1",
        "TANK": "/iolink/v1/devices/tank",
        "IODD": SWITCH.read_text(encoding="utf-8"),
    }
    for line in (HERE / "requests.txt").read_text(encoding="utf-8").splitlines():
        parts = [(each + " ").split(" ", 2) for each in line.split(" | ")]
        text = "\n---\n".join(f"{method} {target}\n{body}" for method, target, body in parts)
        yield Template(text).substitute(places)


def client() -> Seeds:
    token = "0123456789abcdef"
    for host in "localhost:1", "127.0.0.1", "[::1]:80", "bench.test:8080":
        yield f"/api/bench\nHost {host}\nOrigin http://{host}"
    yield "tls /\nHost localhost\nSec-Fetch-Site cross-site"
    yield f"token tls /?token={token}\nHost a:1\nOrigin https://a:1"
    yield f"token /api/log\nHost a\nAuthorization Bearer {token}"
    yield f"token /api/log\nHost a:80\nCookie a=b;iolab80={token}"
    upgrade = f"Upgrade websocket\nSec-WebSocket-Version 13\nSec-WebSocket-Key {'A' * 22}=="
    for ports in [], [(1, 1), (2, 1)], [(1, 2)] * 9, [(1, 99)]:
        message = json.dumps({"watch": [{"master": master, "port": port} for master, port in ports]})
        yield f"/api/live\nHost localhost\n{upgrade}\n\n{message}\n{message}"


def files() -> Seeds:
    def lines(value: object) -> str:
        return json.dumps(value, indent=0, separators=(",", ":"))

    def bench(device: object, **services: object) -> str:
        port = {"port": 1, "device": device, "configuration": {"deviceAlias": "x"}}
        return "bench\n" + lines({"version": 1, "masters": [{"portCount": 1, "ports": [port]}], **services})

    yield """settings\n<DeviceConfiguration Version="1">\n<DC_Notice>x</DC_Notice>
<DC_VendorID><Coding>7</Coding></DC_VendorID>\n<DC_MinCycleTime>23</DC_MinCycleTime>
<DC_ISDU>true</DC_ISDU>\n</DeviceConfiguration>"""
    yield "settings\n<DataStorage>\n<DS_Size>9</DS_Size>\n<DS_Lock>0</DS_Lock>\n</DataStorage>"
    yield """settings\n<ArrayOfDataStorage_ListEntry>
<DataStorage_ListEntry><Entry>1</Entry><Index>64</Index><Subindex>0</Subindex></DataStorage_ListEntry>
</ArrayOfDataStorage_ListEntry>"""
    motor = {"type": "motor", "settings": {"watchdog_ms": 500, "IN1.debounce_ms": 5}}
    modules = [
        {"name": "BELT1", "serial": 2, "mac": 1, **motor},
        {"name": "BELT2", "serial": 3, "removal": 1, "removedAt": 4000000000, **motor},
    ]
    yield "registry\n" + lines({"version": 1, "templates": [{"prefix": "BELT", **motor}], "modules": modules})
    yield "stimulus\ntime,Level,Temperature\n0,10.5,20\n0.5,11,\n2s,12,21\n"
    yield 'stimulus\nx\n"Time [ms]";"Level"\r\n0;1,5\r\n10;2,5\r\n'
    yield b"bench\n" + (ROOT / "examples/bench.json").read_bytes()
    yield bench({"iodd": SWITCH.name, "parameters": {"24": "x"}, "inputs": {"1": 1}}, iodds=[SWITCH.name])
    yield bench({"kind": "tester", "commands": ["SkipAnswers Count=1"]}, testers={"ports": ["port"]})
    yield bench({"kind": "bridge", "rate": "COM3", "cycleTimeUs": 4000}, mqtt={"clientMode": "INACTIVE"})
    yield bench({"kind": "serial", "path": "port", "latencyMs": 5})
    yield bench({"kind": "bridge"}, modbus={"listen": "0", "watchdog": "2s", "maxClients": 2})


def small_inputs() -> Seeds:
    for pdu in "03 03e8 0002", "04 a410 000a", "06 55f0 0001", "17 07d0 0014 55f0 0002 04 0001 3200":
        yield b"modbus" + struct.pack(">HHHB", 1, 0, 1 + len(octets(pdu)), 1) + octets(pdu)
    yield "slcant1232AABB\rz\r\at7FF0\rt0018001122334455667700FF\rT000000010\r"
    yield b"flash" + octets("08 ff 02" + "0000 01 ff  0000 02 03  0501 03 ff" * 3)
    for steps in "0350", "0450", "0450 0501", "0701 0305", "06 40 01 01 02 0400", "0350 0000 0201 04":
        yield b"bridge" + bytes(6) + octets(steps) + bytes(24)


def device() -> Seeds:
    start = "00 01a200 012001 95 012001 9a"
    requests = "01 41 00 01 05", "00 42 02", "01 02 00 01 03", "01 40 00 02 0309", "01 02 00 01 05"
    storage = "01 03 01 01 01", "00 03 05", "01 03 01 01 02", "01 02 00 01 82", "02 1234 00"
    for settings in "00 00000000", "23 00000000", "01 002ad200":
        for each in requests, storage:
            isdus = "".join("0208" + request for request in each)
            yield octets(f"{settings} {start} 012001 99 012001 98 {isdus} 07f44210 01c000 01400100")


def master() -> Seeds:
    manual = "07 01 03 00 00 00"
    for settings in "00 00000000", "23 00000000", "01 002ad200":
        yield octets(f"{settings} 0080 09f44210 0040 06 00 18 00 0040 0a03010203 0101ff 0020 0408 0040")
        yield octets(f"{settings} {manual} 00ff 00ff 06 01 41 00 0101 0040 0b0001 00ff 00ff 08010100 00ff")
        yield octets(f"{settings} {manual} 02 01 03 05 08 004000 004100 0000 00ff 00ff")


def control() -> Seeds:
    functions = len(re.findall(r"^ +X\(\w+, \d, \d+, ", TABLE.read_text(encoding="utf-8"), re.M))
    for function in range(functions):
        yield bytes([0, 40, 1, function, 1, 0, 0, *[1] * 6]) + octets(f"01{function:02x}000000 0020")
    for pid in range(10):
        yield bytes([2, 3, 1, pid, 0, 4, 1, 1, 1, 1, 0, 30])
    yield octets("05 0100 0000 00 02 010100 00 02 0105 06 0040")
    yield octets("0040 04 18 00 01 41 0040 03 04 aaf28100")


def backplane() -> Seeds:
    for kind in range(6):
        yield bytes([kind]) + octets("04000040 04010040 0020 05000064 06080001 070001ff 0020 0302 0800 0080")
        yield bytes([kind]) + octets("01000081 01ff 01010780 07 01000000070102 0010")
        for end in range(4):
            yield bytes([kind, 2, end]) + counted(octets("140001") + bytes(20)) + octets("0010 070000")


TARGETS: dict[str, Callable[[], Seeds]] = {
    "backplane": backplane,
    "capture": capture,
    "client": client,
    "control": control,
    "device": device,
    "ecat": ecat,
    "files": files,
    "iodd": iodd,
    "master": master,
    "octets": small_inputs,
    "request": request,
    "script": script,
}

# The strings in the source of a reader are its dictionary.
READERS = {
    "capture": ["host/trace/formats/*.c"],
    "client": ["host/gateway/guard.c", "host/gateway/live.c", "host/gateway/websocket.c"],
    "ecat": ["host/ecat/*.c"],
    "files": ["host/control/settings*.c", "host/backplane/registry.c", "host/gateway/kind_*.c"],
    "iodd": ["host/iodd/*.c"],
    "request": ["host/gateway/**/*.c"],
    "script": ["host/script/*.c", "include/iolab/tester_table.h"],
}


def words(name: str) -> Iterable[str]:
    sources = [path for pattern in READERS.get(name, []) for path in ROOT.glob(pattern)]
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    return sorted({*re.findall(rf'"[\w$#.:-]{{2,{MAX_WORD}}}"', text, re.A), r'"\xff\xff"'})


def write(name: str, folder: Path) -> list[Path]:
    seeds = {f"{number:03}": seed for number, seed in enumerate(TARGETS[name]())}
    seeds |= {path.name: path.read_bytes() for path in sorted(HERE.glob(f"findings/{name}/*"))}
    folder.mkdir(parents=True, exist_ok=True)
    for file, seed in seeds.items():
        (folder / file).write_bytes(seed.encode() if isinstance(seed, str) else seed)
    return [folder / file for file in seeds]


if __name__ == "__main__":
    write(sys.argv[1], Path(sys.argv[2]))
    Path(sys.argv[2] + ".dict").write_text("\n".join(words(sys.argv[1])) + "\n", encoding="ascii")
