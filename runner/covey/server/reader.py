"""Reads on cursors of their own, which see all that has been answered."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import duckdb

from covey.catalog import database
from covey.catalog.database import Connection
from covey.engines import Row
from covey.engines.duckdb import fetch_rows
from covey.errors import first_line
from covey.live import Receiver
from covey.pinning import pinned
from covey.server import limits
from covey.server.problems import Problem

Result = TypeVar("Result")

_THREADS = 8


class Reader:
    def __init__(self, receiver: Receiver) -> None:
        self._receiver = receiver
        self._pool = ThreadPoolExecutor(_THREADS, "reader")
        self._waiting = 0

    async def rows(self, select: str) -> list[Row]:
        return await self.read(lambda cursor: fetch_rows(cursor, select))

    async def read(self, work: Callable[[Connection], Result]) -> Result:
        if self._waiting >= limits.MAX_WAITING_READS:
            message = f"{self._waiting:,} reads are waiting. Send this one again shortly."
            raise Problem(429, message, "queue")
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._pool.submit(self._read, work))
        finally:
            self._waiting -= 1

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    def _read(self, work: Callable[[Connection], Result]) -> Result:
        self._receiver.wait_for_folds()
        with database.explained(), self._receiver.cursor() as cursor:
            alarm = threading.Timer(limits.MAX_READ_SECONDS, cursor.interrupt)
            alarm.start()
            try:
                with pinned(cursor):
                    return work(cursor)
            except duckdb.InterruptException:
                message = f"The query was stopped after {limits.MAX_READ_SECONDS} seconds."
                raise Problem(503, message, "query") from None
            except (duckdb.DataError, duckdb.InvalidInputException) as error:
                raise Problem(422, first_line(error), "query") from None
            finally:
                alarm.cancel()
                alarm.join()
