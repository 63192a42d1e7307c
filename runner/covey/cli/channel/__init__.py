"""Runs a command in the server that holds its workspace.

DuckDB lets one process open a file for writing. So a command that finds the file locked sends its
words to the server, through a socket in the private folder `<file>.channel`. The server runs the
same code in a thread, and sends back the output and the exit status.

| file | job |
| --- | --- |
| `wire.py` | where the socket is, and what is said on it |
| `client.py` | the caller's side |
| `listener.py` | takes calls, and ends them when the server stops |
| `call.py` | one command in the server: its workspace, and its Ctrl-C |
| `streams.py` | gives a thread its caller's standard input and output |
| `surroundings.py` | gives it the caller's folder, and undoes what its SQL did to the server |
"""
