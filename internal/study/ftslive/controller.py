"""The controller of the four-switch experiment: it sets up one switch for each packet-in.

FTS_ROOM is the number of flows that S2 has room for. With FTS_SHARING=1 a table miss goes to the
sharing group; otherwise it comes here, and a full S2 loses a random flow to make room.
"""

import os
import random
from collections import defaultdict
from typing import Any

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.controller import Datapath
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.ofproto import ofproto_v1_3 as ofp
from os_ken.ofproto import ofproto_v1_3_parser as parser

S2 = 2
SHARING_GROUP = 0
# Every switch's way towards the receiver.
ONWARD_PORT = 2


def add_flow(switch: Datapath, priority: int, action: parser.OFPAction, **match: object) -> None:
    """Adds a flow with one action."""
    apply = parser.OFPInstructionActions(ofp.OFPIT_APPLY_ACTIONS, [action])
    switch.send_msg(parser.OFPFlowMod(switch, priority=priority, match=parser.OFPMatch(**match), instructions=[apply]))


def delete_flow(switch: Datapath, source: str) -> None:
    """Deletes the flow of one source address."""
    switch.send_msg(
        parser.OFPFlowMod(
            switch,
            command=ofp.OFPFC_DELETE_STRICT,
            priority=1,
            out_port=ofp.OFPP_ANY,
            out_group=ofp.OFPG_ANY,
            match=parser.OFPMatch(eth_src=source),
        )
    )


class Experiment(OSKenApp):
    """Routes flows, which are told apart by their source addresses."""

    OFP_VERSIONS = (ofp.OFP_VERSION,)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.room = int(os.environ["FTS_ROOM"])
        self.sharing = os.environ["FTS_SHARING"] == "1"
        self.victims = random.Random(1)
        self.flows: defaultdict[int, list[str]] = defaultdict(list)

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def on_connect(self, event: ofp_event.EventOFPSwitchFeatures) -> None:
        """Sets the table-miss flow."""
        ask = parser.OFPActionOutput(ofp.OFPP_CONTROLLER, ofp.OFPCML_NO_BUFFER)
        add_flow(event.msg.datapath, 0, parser.OFPActionGroup(SHARING_GROUP) if self.sharing else ask)

    @set_ev_cls(ofp_event.EventOFPStateChange, MAIN_DISPATCHER)
    def on_ready(self, event: ofp_event.EventOFPStateChange) -> None:
        """Sends a barrier, by which the experiment knows that packet-ins will now be heard."""
        event.datapath.send_msg(parser.OFPBarrierRequest(event.datapath))

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def on_packet(self, event: ofp_event.EventOFPPacketIn) -> None:
        """Adds the frame's flow, and sends the frame on."""
        switch, frame = event.msg.datapath, event.msg.data
        source, held = frame[6:12].hex(":"), self.flows[switch.id]
        onward = parser.OFPActionOutput(ONWARD_PORT)
        full = switch.id == S2 and len(held) >= self.room
        if source not in held and not (full and self.sharing):
            if full:
                delete_flow(switch, held.pop(self.victims.randrange(len(held))))
            add_flow(switch, 1, onward, eth_src=source)
            held.append(source)
        in_port = event.msg.match["in_port"]
        switch.send_msg(parser.OFPPacketOut(switch, ofp.OFP_NO_BUFFER, in_port, [onward], frame))
