"""An Ethernet learning switch for os-ken, on OpenFlow 1.3.

It learns each source address's port from packet-ins, and adds a flow once it knows both ends
of a conversation. It keeps no state that it cannot learn again, so it may be restarted at will.
"""

from collections import defaultdict
from typing import Any

from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.controller import Datapath
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.ofproto import ofproto_v1_3 as ofp
from os_ken.ofproto import ofproto_v1_3_parser as parser

IDLE_SECONDS = 300
ETHERNET_HEADER_BYTES = 14


def add_flow(switch: Datapath, priority: int, port: int, idle: int = 0, **match: object) -> None:
    """Sends what matches out of one port."""
    output = parser.OFPActionOutput(port, ofp.OFPCML_NO_BUFFER)
    switch.send_msg(
        parser.OFPFlowMod(
            switch,
            priority=priority,
            idle_timeout=idle,
            match=parser.OFPMatch(**match),
            instructions=[parser.OFPInstructionActions(ofp.OFPIT_APPLY_ACTIONS, [output])],
        )
    )


def forget_flows(switch: Datapath, out_port: int = ofp.OFPP_ANY, **match: object) -> None:
    """Deletes the flows that match on at least these fields, and lead to out_port."""
    switch.send_msg(
        parser.OFPFlowMod(
            switch,
            command=ofp.OFPFC_DELETE,
            out_port=out_port,
            out_group=ofp.OFPG_ANY,
            match=parser.OFPMatch(**match),
        )
    )


def is_group_address(address: str) -> bool:
    """Says whether an address is broadcast or multicast."""
    return int(address[:2], 16) & 1 == 1


class LearningSwitch(OSKenApp):
    """Makes a learning bridge of every switch that connects."""

    OFP_VERSIONS = (ofp.OFP_VERSION,)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # By datapath id, then by Ethernet address.
        self.ports: defaultdict[int, dict[str, int]] = defaultdict(dict)

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def on_connect(self, event: ofp_event.EventOFPSwitchFeatures) -> None:
        """Asks for the frames that no flow matches, and leaves the other flows in place."""
        add_flow(event.msg.datapath, 0, ofp.OFPP_CONTROLLER)
        self.logger.info("switch %x connected", event.msg.datapath_id)

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def on_packet(self, event: ofp_event.EventOFPPacketIn) -> None:
        """Learns from a frame, and sends it on."""
        switch, frame, in_port = event.msg.datapath, event.msg.data, event.msg.match["in_port"]
        if len(frame) < ETHERNET_HEADER_BYTES:
            return
        destination, source = frame[:6].hex(":"), frame[6:12].hex(":")
        if is_group_address(source):
            return
        ports = self.ports[switch.id]
        if ports.get(source) != in_port:
            ports[source] = in_port
            # The host may have moved, perhaps before this controller started.
            for other in switch.ports.keys() - {in_port}:
                forget_flows(switch, out_port=other, eth_dst=source)
                forget_flows(switch, in_port=other, eth_src=source)

        port = ports.get(destination, ofp.OFPP_FLOOD)
        if port == in_port:
            return
        if port != ofp.OFPP_FLOOD:
            # Matching on the source too brings every new or moved host to the controller.
            add_flow(switch, 1, port, IDLE_SECONDS, in_port=in_port, eth_src=source, eth_dst=destination)
        output = parser.OFPActionOutput(port)
        switch.send_msg(parser.OFPPacketOut(switch, ofp.OFP_NO_BUFFER, in_port, [output], frame))

    @set_ev_cls(ofp_event.EventOFPErrorMsg, MAIN_DISPATCHER)
    def on_error(self, event: ofp_event.EventOFPErrorMsg) -> None:
        """Reports a refusal. After a full table, frames still pass by way of the controller."""
        error = event.msg
        reason = ofp.ofp_error_code_to_str(error.type, error.code)
        self.logger.warning("switch %x refused a message: %s", error.datapath.id, reason)
