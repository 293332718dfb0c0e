"""The process that Java starts for one run.

Java writes `PROTOCOL TOKEN` on standard input, so the token is on no command line. The answer on standard output is
`sammy-gateway PROTOCOL PORT VERSION`, with port 0 if the protocols differ. These two lines must keep their form in
every protocol. Java then calls a `Run` through py4j on that loopback port. The process ends when its standard input
closes, which the operating system sees to however Java ends.
"""

import os
import signal
import sys
from importlib.metadata import version
from typing import BinaryIO, NoReturn

from py4j.clientserver import ClientServer, JavaParameters, PythonParameters

from sammy_fide.gateway.run import Run

PROTOCOL = 5
LOOPBACK = "127.0.0.1"


def main() -> NoReturn:
    """Serve the Java process at the other end of the standard streams until it goes away."""
    from_java, to_java = _take_standard_streams()
    greeting = from_java.readline().decode("ascii", "replace").split()
    if len(greeting) != 2:
        print("The gateway is started by Sammy's Java bridge, not by hand.", file=sys.stderr)
        sys.exit(2)
    protocol, token = greeting

    # Ctrl-C in a terminal reaches both processes. Java decides what follows, and may still want the best sample.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    port = _listen(token) if protocol == str(PROTOCOL) else 0
    to_java.write(f"\nsammy-gateway {PROTOCOL} {port} {version('sammy-fide')}\n".encode())
    if not port:
        sys.exit(2)
    from_java.read()
    os._exit(0)  # An orderly exit would wait for the search. Its workers notice that their parent is gone.


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes to Java out of reach, so that no library writes to them and no worker process inherits them."""
    from_java, to_java = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return from_java, to_java


def _listen(token: str) -> int:
    server = ClientServer(
        JavaParameters(auth_token=token),
        PythonParameters(address=LOOPBACK, port=0, auth_token=token, daemonize=True, daemonize_connections=True),
        python_server_entry_point=Run(),
    )
    listener = server.get_callback_server()
    listener.server_socket.listen()  # py4j leaves this to a thread, which may run only after Java has called.
    return int(listener.get_listening_port())
