"""The peer of a decision: a FastAPI route that only inserts the row and commits.

python bare_route.py FILE.duckdb
"""

import socket
import sys

import duckdb
import uvicorn
from fastapi import FastAPI, Request

app = FastAPI()
connection = duckdb.connect(sys.argv[1])
COLUMNS = connection.table("orders").columns
INSERT = f"insert into orders values ({', '.join('?' * len(COLUMNS))})"


@app.post("/api/fraud/rows")
async def store(request: Request) -> dict[str, bool]:
    order = await request.json()
    connection.execute(INSERT, [order[name] for name in COLUMNS])
    return {"is_new": True}


listener = socket.create_server(("127.0.0.1", 0))
listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
print(f"Serving at 127.0.0.1:{listener.getsockname()[1]}", flush=True)
uvicorn.Server(uvicorn.Config(app, http="h11", log_level="warning")).run([listener])
