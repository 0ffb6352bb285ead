"""A relay on loopback that delays every byte, as the link to a distant server does."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

LOOPBACK = "127.0.0.1"


async def _carry(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, seconds: float) -> None:
    loop = asyncio.get_running_loop()
    under_way: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

    async def deliver() -> None:
        while (piece := await under_way.get())[1]:
            await asyncio.sleep(piece[0] - loop.time())
            if not writer.is_closing():
                writer.write(piece[1])
        writer.close()

    delivering = asyncio.create_task(deliver())
    with suppress(ConnectionError):
        while data := await reader.read(2**20):
            under_way.put_nowait((loop.time() + seconds, data))
    under_way.put_nowait((0, b""))
    await delivering


@contextmanager
def slow_link(address: str, round_trip: float) -> Iterator[str]:
    """The address of a server on loopback, as reached over a link with this many seconds of delay, half each way."""
    port = urlsplit(address).port
    ready, shared = threading.Event(), {}

    async def connect(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(ConnectionError, asyncio.CancelledError):
            far_reader, far_writer = await asyncio.open_connection(LOOPBACK, port)
            await asyncio.gather(
                _carry(reader, far_writer, round_trip / 2), _carry(far_reader, writer, round_trip / 2)
            )

    async def serve() -> None:
        server, stop = await asyncio.start_server(connect, LOOPBACK, 0), asyncio.Event()
        loop = asyncio.get_running_loop()
        shared.update(
            port=server.sockets[0].getsockname()[1], stop=lambda: loop.call_soon_threadsafe(stop.set)
        )
        ready.set()
        await stop.wait()
        server.close()

    thread = threading.Thread(target=asyncio.run, args=(serve(),), daemon=True)
    thread.start()
    ready.wait()
    try:
        yield address.replace(f":{port}/", f":{shared['port']}/")
    finally:
        shared["stop"]()
        thread.join()
