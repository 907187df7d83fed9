"""Drives a simulated dish as a client written for the PLC would, by its own numbers."""

import asyncio
import json
import sys

from asyncua import Client, ua

LMC, ELEVATION, AZIMUTH_AND_ELEVATION, BAND_2, APPEND, NEW = 1, 1, 3, 2, 0, 1
AZIMUTH, INDEXER = 0, 2
ACTIVATED, DONE, STANDBY, STANDSTILL, TRACK = 9, 10, 1, 7, 11


async def main():
    async with Client(sys.argv[1]) as client:

        async def node(path):
            names = f"Logic.Application.PLC_PRG.{path}".split(".")
            return await client.nodes.objects.get_child([f"2:{name}" for name in names])

        async def read(path):
            return await (await node(path)).read_value()

        async def until(path, test):
            while not test(await read(path)):
                await asyncio.sleep(0.05)

        async def call(path, *arguments):
            owner, method = path.rsplit(".", 1)
            typed = [ua.UInt16(value) if type(value) is int else value for value in arguments]
            return await (await node(owner)).call_method(f"2:{method}", *typed)

        async def command(path, *arguments):
            response = await call(path, session, *arguments)
            assert response == ACTIVATED, f"{path} answered {response}"

        taken, session = await call("CommandArbiter.Commands.TakeAuth", LMC)
        during_horn = await call("Management.Commands.Stow", session, False)
        while await call("Management.Commands.Stow", session, False) != ACTIVATED:
            await asyncio.sleep(0.1)
        await until("Management.Status.DscState", lambda state: state == STANDBY)
        await command("Management.Commands.SetPowerMode", False, 10.0)
        await command("Management.Commands.Move2Band", BAND_2)
        await command("Management.Commands.Activate", AZIMUTH_AND_ELEVATION)
        await until("Management.Status.DscState", lambda state: state == STANDSTILL)
        await command("Tracking.Commands.TrackStart", 0, await read("Time_cds.Status.TAIoffset"))
        await command("Management.Commands.Slew2AbsSingleAx", ELEVATION, 80.0, 1.0)
        await until("Elevation.Status.p_Act", lambda elevation: abs(elevation - 80) < 0.01)

        await command("Management.Commands.Slew2AbsAzEl", -200.0, 75.0, 0.1, 1.0)
        await command("Management.Commands.Stop", AZIMUTH)
        await until("Management.Status.DscState", lambda state: state == STANDSTILL)
        _time, azimuth, elevation, *others = await read("Pointing.Status.CurrentPointing")
        assert (azimuth < -269, round(elevation), len(others)) == (True, 75, 4)

        await command("Management.Commands.Slew2AbsSingleAx", INDEXER, 45.0, 1.0)
        await until("FeedIndexer.Status.p_Act", lambda angle: angle == 45)
        await command("Management.Commands.Move2Band", BAND_2)

        terms = [float(n) for n in range(18)]
        assert await call("Pointing.Commands.StaticPmSetup", session, BAND_2, *terms) == DONE
        assert await call("Pointing.Commands.PmCorrOnOff", session, True, 0, False, BAND_2) == DONE
        assert await read("Pointing.StaticPmParameters.StaticPmParameters[2].ABphi") == 10

        states = await client.get_node("ns=2;s=DscStateType.EnumStrings").read_value()
        modes = await client.get_node("ns=2;s=@LoadModeType.EnumValues").read_value()
        assert states[TRACK].Text == "Track"
        assert [(mode.DisplayName.Text, mode.Value) for mode in modes][NEW] == ("New", NEW)

        start = await read("Time_cds.Status.TAIoffset") + 2
        for mode, first, count in ((NEW, 0, 1000), (APPEND, 1000, 1000), (APPEND, 2000, 500)):
            times = [start + (first + n) / 10 if n < count else 0.0 for n in range(1000)]
            await command(
                "Tracking.Commands.TrackLoadTable",
                mode,
                count,
                times,
                [-265.0] * 1000,
                [80.0] * 1000,
            )
        await command("Tracking.Commands.TrackStart", 0, await read("Time_cds.Status.TAIoffset"))
        await until("Management.Status.DscState", lambda state: state == TRACK)
        end_index = await read("Tracking.TableStatus.act_pt_end_index")

        await command("Management.Commands.Stop", AZIMUTH_AND_ELEVATION)
        await until("Management.Status.DscState", lambda state: state == STANDSTILL)
        await command("Management.Commands.DeActivate", AZIMUTH_AND_ELEVATION)
        released = await call("CommandArbiter.Commands.ReleaseAuth", session, LMC)
        band = await read("Management.Status.FiPos")
        print(json.dumps([taken, during_horn, end_index, band, released]))


asyncio.run(asyncio.wait_for(main(), 120))
