"""Stows a simulated dish with asyncua, and loads the published NodeSets into its server."""

import asyncio
import sys

from asyncua import Client, Server, ua


async def main():
    async with Client(sys.argv[1]) as client:
        index = await client.get_namespace_index("http://skao.int/DS_ICD/")
        types = await client.load_enums()

        async def node(path):
            names = f"Logic.Application.PLC_PRG.{path}".split(".")
            return await client.nodes.objects.get_child([f"{index}:{name}" for name in names])

        def short(value):
            return ua.Variant(int(value), ua.VariantType.UInt16)

        arbiter, management = (
            await node("CommandArbiter.Commands"),
            await node("Management.Commands"),
        )
        _, session = await arbiter.call_method(
            f"{index}:TakeAuth", short(types["DscCmdAuthorityType"].LMC)
        )
        for offered in (session + 1, session):
            print(
                types["CmdResponseType"](
                    await management.call_method(f"{index}:Stow", short(offered), True)
                ).name
            )
        await asyncio.sleep(1)
        print(
            types["DscStateType"](
                await (await node("Management.Status.DscState")).read_value()
            ).name
        )

    for device, method in (
        ("SPF", "SetOperateMode"),
        ("SPFRx", "SetKValue"),
        ("B5DC", "SetFrequency"),
    ):
        server = Server()
        await server.init()
        await server.import_xml(f"nodesets/{device}.NodeSet2.xml")
        index = await server.get_namespace_index(f"urn:dishflow:{device.lower()}")
        found = await server.nodes.objects.get_child(
            [f"{index}:{name}" for name in (device, "Commands", method)]
        )
        print(device, (await found.read_browse_name()).Name)


asyncio.run(main())
