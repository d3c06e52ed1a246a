"""Plays cocotbext-eth's RgmiiPhy against a board top. cocotb_test.go writes the plan, and judges the record."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import Event, RisingEdge, Timer
from cocotb.utils import get_time_from_sim_steps
from cocotbext.eth import GmiiFrame, RgmiiPhy

PORTS = (1, 2)
STATUS = 1
# The board reads a PHY's status twice a round, and may have begun a round when the link changes.
POLLS_TO_NOTICE = 4
GAP_BYTES = 12


class Management:
    """The clause 22 registers of both PHYs, which RgmiiPhy lacks. A PHY's address is its port."""

    def __init__(self, dut: Any) -> None:
        self.dut = dut
        self.mbps = 0
        self.polls = dict.fromkeys(PORTS, 0)
        self.noticed = Event()
        cocotb.start_soon(self.serve())

    async def set_speed(self, mbps: int) -> None:
        """Changes both links, 0 being down, and waits until the board knows."""
        self.mbps, self.polls = mbps, dict.fromkeys(PORTS, 0)
        self.noticed.clear()
        await self.noticed.wait()

    def register(self, number: int) -> int:
        return {
            0: 0x1140,
            STATUS: 0x792D if self.mbps else 0x7909,
            2: 0x001C,
            3: 0xC916,
            4: 0x01E1,
            5: {0: 0, 10: 0x4061}.get(self.mbps, 0x41E1),
            9: 0x0300,
            10: 0x3C00 if self.mbps == 1000 else 0,
        }.get(number, 0)

    async def read_bits(self, count: int) -> int:
        value = 0
        for _ in range(count):
            await RisingEdge(self.dut.mdc)
            value = value << 1 | int(self.dut.mdio_level.value)
        return value

    async def serve(self) -> None:
        opens_read = 0b110
        while True:
            if await self.read_bits(1):
                continue
            opening, address, number = await self.read_bits(3), await self.read_bits(5), await self.read_bits(5)
            if opening != opens_read or address not in PORTS:
                await self.read_bits(18)
                continue
            value = self.register(number)
            for bit in reversed(range(17)):
                await RisingEdge(self.dut.mdc)
                self.dut.phy_pulls_low.value = not value >> bit & 1
            await RisingEdge(self.dut.mdc)
            self.dut.phy_pulls_low.value = 0
            self.polls[address] += number == STATUS
            if min(self.polls.values()) >= POLLS_TO_NOTICE:
                self.noticed.set()


def new_phy(dut: Any, port: int, mbps: int) -> Any:
    pins = (getattr(dut, f"eth{port}_{name}") for name in ("txd", "tx_ctl", "txc", "rxd", "rx_ctl", "rxc"))
    return RgmiiPhy(*pins, speed=mbps * 1e6)


def new_frame(planned: dict[str, Any]) -> Any:
    frame = GmiiFrame.from_payload(bytes.fromhex(planned["hex"]))
    if planned["bad_check"]:
        frame.data[-1] ^= 0x80
    return frame


def departures(phy: Any) -> Iterator[dict[str, Any]]:
    while not phy.tx.empty():
        frame = phy.tx.recv_nowait()
        yield {
            "preamble": frame.get_preamble().hex(),
            "hex": frame.get_payload(strip_fcs=False).hex(),
            "sound": frame.check_fcs() and not frame.error,
            "start_ns": get_time_from_sim_steps(frame.sim_time_start, "ns"),
            "end_ns": get_time_from_sim_steps(frame.sim_time_end, "ns"),
        }


@cocotb.test(timeout_time=200, timeout_unit="ms")
async def exchange(dut: Any) -> None:
    management = Management(dut)
    phys: list[Any] = []
    record = []
    for stage in json.loads(Path("plan.json").read_text()):
        mbps = stage["mbps"]
        # A clock costs Python time, so the links change at the slowest speed.
        for phy in phys:
            phy.set_speed(10e6)
        await management.set_speed(0)
        phys = phys or [new_phy(dut, port, 10) for port in PORTS]
        await management.set_speed(mbps)
        for phy in phys:
            phy.set_speed(mbps * 1e6)
            # The model counts the gap in clocks.
            phy.rx.ifg = GAP_BYTES if mbps == 1000 else 2 * GAP_BYTES
        await Timer(10, "us")
        for phy, frames in zip(phys, stage["frames"], strict=True):
            for planned in frames:
                phy.rx.send_nowait(new_frame(planned))
        for phy in phys:
            await phy.rx.wait()
        await Timer(stage["drain_ns"], "ns")
        record.append([list(departures(phy)) for phy in phys])
    Path("record.json").write_text(json.dumps(record))
