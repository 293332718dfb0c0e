"""The gateway as a server. The client's tests in java-bridge/ cover what it computes."""

import socket
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from sammy_fide.gateway.server import PROTOCOL

COMMAND = [sys.executable, "-m", "sammy_fide.gateway"]
WITH_A_LATE_THREAD = """
import time
from py4j.java_gateway import CallbackServer
from sammy_fide.gateway.server import main
serve = CallbackServer.run
CallbackServer.run = lambda self: (time.sleep(0.5), serve(self))
main()
"""
TOKEN = "right-token"
LOGIN = f"A\n{TOKEN}\ne\n"
POLL = "c\nt\npoll\nbfalse\ne\n"  # py4j's call of poll(False) on the entry point


@pytest.fixture
def gateway(request):
    """The process, and the port on which it listens."""
    command = getattr(request, "param", COMMAND)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        print(PROTOCOL, TOKEN, file=process.stdin, flush=True)
        greeting = next(line for line in process.stdout if line.startswith("sammy-gateway"))
        yield process, int(greeting.split()[2])


def exchange(port, message):
    """All that the gateway answers before it hangs up."""
    answer = b""
    with socket.create_connection(("127.0.0.1", port), timeout=30) as connection:
        connection.sendall(message.encode())
        with suppress(OSError):  # A refused connection is reset.
            connection.shutdown(socket.SHUT_WR)
            while chunk := connection.recv(4096):
                answer += chunk
    return answer.decode()


@pytest.mark.parametrize("login", ["A\nwrong-token\ne\n", "A\n\ne\n", ""])
def test_only_the_right_token_is_served(gateway, login):
    _, port = gateway
    assert "running" not in exchange(port, login + POLL)
    assert "running" in exchange(port, LOGIN + POLL)


@pytest.mark.parametrize("gateway", [[sys.executable, "-c", WITH_A_LATE_THREAD]], indirect=True, ids=["late thread"])
def test_the_port_is_open_once_it_is_announced(gateway):
    _, port = gateway
    assert "running" in exchange(port, LOGIN + POLL)


def test_it_listens_on_loopback_only(gateway):
    process, port = gateway
    assert [tuple(each.laddr) for each in psutil.Process(process.pid).net_connections()] == [("127.0.0.1", port)]


def test_it_ends_when_its_input_closes(gateway):
    process, _ = gateway
    process.stdin.close()
    assert process.wait(30) == 0


def test_another_protocol_gets_no_port():
    done = subprocess.run(COMMAND, input=f"{PROTOCOL + 1} {TOKEN}\n", capture_output=True, text=True)
    assert done.stdout.split()[:3] == ["sammy-gateway", str(PROTOCOL), "0"]
    assert done.returncode == 2


def test_it_does_not_start_without_a_token():
    done = subprocess.run(COMMAND, input=f"{PROTOCOL}\n", capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Java bridge" in done.stderr
