/** Real grammars: Jing's verdict on each document, and on copies with a fault put in. */
import { test } from "vitest";
import { compareWithFaults } from "./jing.ts";

const DOCBOOK = "/usr/share/xml/docbook/schema/rng/5.0";
const LIBVIRT = "/usr/share/libvirt/schemas";

const BOOK = `<book xmlns="http://docbook.org/ns/docbook" xmlns:xlink="http://www.w3.org/1999/xlink" version="5.0" xml:lang="en">
  <info><title>Tides</title><author><orgname>The harbour office</orgname></author><pubdate>2020-05-01</pubdate></info>
  <chapter xml:id="moon">
    <title>The Moon</title>
    <para>See <xref linkend="heights"/> and <link xlink:href="urn:example:tables">the tables</link>.</para>
    <orderedlist numeration="arabic"><listitem><para>Flood</para></listitem><listitem><para>Ebb</para></listitem></orderedlist>
    <section>
      <title>Heights</title>
      <table xml:id="heights" frame="all">
        <title>Springs</title>
        <tgroup cols="2"><colspec colname="a"/><tbody><row><entry>High</entry><entry align="right">5.1</entry></row></tbody></tgroup>
      </table>
      <informaltable><tr><td colspan="2">Neaps</td></tr></informaltable>
      <mediaobject><imageobject><imagedata fileref="curve.png" scale="50"/></imageobject></mediaobject>
      <programlisting language="sh" linenumbering="numbered">tide --today</programlisting>
      <indexterm class="startofrange" xml:id="range"><primary>tides</primary></indexterm>
      <indexterm class="endofrange" startref="range"/>
    </section>
  </chapter>
</book>`;

test.each(["docbook.rng", "docbook.rnc"])("DocBook 5: %s", (name) => compareWithFaults(`${DOCBOOK}/${name}`, BOOK));

const MACHINES = {
  domain: `<domain type="kvm">
    <name>builder</name><uuid>0b9c1f0e-6a53-4c1b-9d0a-3f6a2b7c8d90</uuid>
    <vcpu placement="static">2</vcpu><memory unit="MiB">2048</memory>
    <os><type arch="x86_64" machine="q35">hvm</type><boot dev="hd"/></os>
    <features><acpi/><apic/></features><clock offset="utc"/><on_crash>restart</on_crash>
    <devices>
      <disk type="file" device="disk"><driver name="qemu" type="qcow2"/><source file="/images/a.qcow2"/><target dev="vda" bus="virtio"/></disk>
      <interface type="network"><mac address="52:54:00:12:34:56"/><source network="default"/><model type="virtio"/></interface>
      <graphics type="vnc" port="5900" autoport="no"/>
      <memballoon model="virtio"><address type="pci" domain="0x0000" bus="0x05" slot="0x00" function="0x0"/></memballoon>
    </devices>
  </domain>`,
  network: `<network>
    <name>lab</name><forward mode="nat"/><bridge name="virbr1" stp="on" delay="0"/>
    <ip address="192.0.2.1" netmask="255.255.255.0"><dhcp><range start="192.0.2.2" end="192.0.2.99"/></dhcp></ip>
  </network>`,
  storagepool: `<pool type="dir">
    <name>images</name><capacity unit="G">40</capacity>
    <target><path>/images</path><permissions><mode>0755</mode><owner>0</owner></permissions></target>
  </pool>`,
};

test.each(Object.entries(MACHINES))("libvirt: %s", (name, xml) => compareWithFaults(`${LIBVIRT}/${name}.rng`, xml));
