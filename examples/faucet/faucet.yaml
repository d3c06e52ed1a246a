# Two VLANs of two ports each, and routing between them.
vlans:
  office:
    vid: 100
    faucet_vips: ["10.0.100.254/24"]
  guest:
    vid: 200
    faucet_vips: ["10.0.200.254/24"]
routers:
  between:
    vlans: [office, guest]
dps:
  board:
    dp_id: 0x1
    hardware: "Open vSwitch"
    interfaces:
      1: {native_vlan: office}
      2: {native_vlan: office}
      3: {native_vlan: guest}
      4: {native_vlan: guest}
