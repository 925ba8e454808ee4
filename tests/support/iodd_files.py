"""The example IODD, and changed copies of it."""

from pathlib import Path

SWITCH = Path("examples/iolab-Switch-20261220-IODD1.1.xml")
TANK = Path("examples/iolab-TankSensor-20261220-IODD1.1.xml")
TANK_TEXT = TANK.read_text(encoding="utf-8")


def changed(old, new, text=TANK_TEXT):
    assert old in text, old
    return text.replace(old, new, 1)


def line_of(part):
    return TANK_TEXT[: TANK_TEXT.index(part)].count("\n") + 1
