"""`covey serve`."""

from typing import Annotated

from typer import Option

from covey.catalog.database import limited
from covey.cli import display, execute, options
from covey.workspace import connect


def serve(
    database: options.Database,
    host: Annotated[
        str, Option(metavar="H", help="The address to listen on. Any but loopback needs a token.")
    ] = "127.0.0.1",
    port: Annotated[
        int, Option(metavar="P", min=0, max=65535, help="The port; 0 takes any free one.")
    ] = 8000,
    token: Annotated[
        str | None,
        Option(metavar="T", envvar="COVEY_TOKEN", help="A secret that allows every route."),
    ] = None,
    read_token: Annotated[
        str | None,
        Option(metavar="T", envvar="COVEY_READ_TOKEN", help="A secret that only allows reading."),
    ] = None,
    allow_host: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Another name that callers use for this server. Repeats."),
    ] = None,
    memory: options.Memory = None,
    threads: options.Threads = None,
) -> None:
    """Serve the explorer, the models' macros, and decisions on rows as they arrive.

    \b
    Example:
      covey serve demo.duckdb
    """
    from covey.cli.channel.listener import Listener
    from covey.server.access import Access
    from covey.server.app import run

    def announce(address: str) -> None:
        line = f"Serving {database} at {address} (API: {address}/docs). Ctrl-C stops it."
        print(display.printable(line), flush=True)

    access = Access(host, token, tuple(allow_host or ()), read_token)
    path = database.expanduser().absolute()  # Commands will run in other folders.
    with (
        connect(database, create=False) as workspace,
        limited(workspace.connection, memory, threads),
        Listener(path, execute) as listener,
    ):
        workspace.path = path
        run(workspace, access, port, announce, lambda service: listener.answering(service.command))
