"""The pointing walkthrough, on Temporal's own SDK: pip install temporalio; dishflow dev --fast"""

import asyncio
import os
import time
import uuid

from temporalio.client import Client

DISH = "SKA001"
SKA_EPOCH = 946_684_763  # Unix time less TAI since the SKA epoch, until the next leap second


def table(points):
    start = time.time() - SKA_EPOCH + 5
    return [value for n in range(points) for value in (start + n, 100 + 0.5 * n, 50 + 1.5 * n)]


async def main():
    client = await Client.connect(os.environ.get("TEMPORAL_ADDRESS", "127.0.0.1:7233"))

    async def call(workflow, request):
        return await client.execute_workflow(workflow, request, id=f"{workflow}-{uuid.uuid4()}", task_queue="dishflow")

    async def run(command, **arguments):
        record = await call(command, {"dish": DISH, "input": arguments, "caller": "walkthrough.py"})
        for entry in record["progress"]:
            print(entry["time"], entry["message"])

    async def watch():
        while True:
            [status] = await call("ReadStatus", {"dishes": [DISH]})
            print(status["dishMode"], status["pointingState"], status["achievedPointing"])
            if status["pointingState"] == "READY":
                return
            await asyncio.sleep(1)

    await watch()
    await run("SetStandbyFPMode")
    await run("ConfigureBand2", synchronise=True)
    await run("SetOperateMode")
    await run("TrackLoadTable", mode="NEW", table=table(6))
    await run("Track")
    await watch()
    # With resume, the dish tracks again by itself if the table has run out.
    await run("TrackLoadTable", mode="APPEND", table=table(21), resume=True)
    await watch()


asyncio.run(main())
