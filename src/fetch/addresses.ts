import { BlockList, isIPv6 } from "node:net";

/** From IANA's special-purpose registries: all that is not a public unicast address. */
const RESERVED = [
  "0.0.0.0/8",
  "10.0.0.0/8",
  "100.64.0.0/10",
  "127.0.0.0/8",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.0.0.0/24",
  "192.168.0.0/16",
  "198.18.0.0/15",
  "224.0.0.0/3",
  "::/96",
  "64:ff9b:1::/48",
  "2002::/16",
  "fc00::/7",
  "fe80::/10",
  "fec0::/10",
  "ff00::/8",
];

const reserved = new BlockList();
for (const [network, bits] of RESERVED.map((subnet) => subnet.split("/"))) {
  reserved.addSubnet(network, Number(bits), isIPv6(network) ? "ipv6" : "ipv4");
  // NAT64 reaches the same IPv4 network through a well-known prefix.
  if (!isIPv6(network)) reserved.addSubnet(`64:ff9b::${network}`, 96 + Number(bits), "ipv6");
}

/** Whether an IP address is of this machine or of a private network. A mapped IPv4 address counts as itself. */
export function isPrivateAddress(address: string): boolean {
  return reserved.check(address, isIPv6(address) ? "ipv6" : "ipv4");
}
