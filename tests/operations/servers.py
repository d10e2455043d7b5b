"""Servers that a test starts on loopback, and stops."""

import socket
import subprocess
import time
import uuid
from contextlib import contextmanager
from email import message_from_bytes, policy

import redis
from aiosmtpd.controller import Controller

PATIENCE_SECONDS = 240


def until(condition, what, seconds=PATIENCE_SECONDS):
    """Wait for a function to give something true, and give that. `what` may be a function too."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what() if callable(what) else what}"
        time.sleep(0.1)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Broker:
    """A Redis that keeps nothing, and so is empty each time it starts."""

    def __init__(self, folder):
        self.folder, self.port, self.password = folder, free_port(), uuid.uuid4().hex
        self.url = f"redis://:{self.password}@127.0.0.1:{self.port}/0"

    def start(self):
        options = {"bind": "127.0.0.1", "port": self.port, "save": "", "requirepass": self.password}
        arguments = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        self.process = subprocess.Popen(
            ["redis-server", *arguments], cwd=self.folder, stdout=subprocess.DEVNULL
        )
        until(self._answers, "Redis")

    def _answers(self):
        try:
            return redis.from_url(self.url).ping()
        except redis.ConnectionError:
            return False

    def stop(self):
        self.process.kill()
        self.process.wait()


class MailServer:
    def __init__(self):
        self.port, self.messages, self.controller = free_port(), [], None
        self.url = f"smtp://127.0.0.1:{self.port}"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def start(self):
        self.controller = Controller(self, "127.0.0.1", self.port, ready_timeout=PATIENCE_SECONDS)
        self.controller.start()

    def stop(self):
        if self.controller:
            self.controller.stop()
            self.controller = None

    def to(self, address):
        return [message for message in self.messages if address in message["To"]]


@contextmanager
def object_store():
    """Moto's S3 with a new bucket. Gives the settings that reach it, and the bucket."""
    import boto3
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    environment = {
        "S3_ENDPOINT_URL": "http://{}:{}".format(*server.get_host_and_port()),
        "S3_BUCKET": uuid.uuid4().hex,
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": uuid.uuid4().hex,
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "no_proxy": "127.0.0.1",
    }
    try:
        session = boto3.Session("test", environment["AWS_SECRET_ACCESS_KEY"], region_name="us-east-1")
        store = session.resource("s3", endpoint_url=environment["S3_ENDPOINT_URL"])
        yield environment, store.create_bucket(Bucket=environment["S3_BUCKET"])
    finally:
        server.stop()
