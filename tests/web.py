"""Web servers on the loopback address, as awkward as a test makes them."""

import contextlib
import datetime
import http.server
import ipaddress
import re
import ssl
import threading

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat


class Request(http.server.BaseHTTPRequestHandler):
    """`number` counts from 1, and `start` is the first byte asked for."""

    protocol_version = "HTTP/1.1"

    def do_GET(self):
        self.start = int(re.search(r"\d+", self.headers.get("Range", "0"))[0])
        self.server.requests.append(self)
        self.server.starts.append(self.start)
        self.number = len(self.server.requests)
        self.server.asked.set()
        self.server.answer(self)

    do_CONNECT = do_GET

    def handle(self):
        with contextlib.suppress(OSError):
            super().handle()

    def reply(self, status, body=b"", *, sent=None, **headers):
        """It hangs up after `sent` bytes. A header that is None is left out."""
        self.send_response(status)
        headers = {"Content_Length": len(body)} | headers
        for name, value in headers.items():
            if value is not None:
                self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.close_connection = sent is not None or headers["Content_Length"] is None
        self.wfile.write(body[:sent])

    def ranged(self, data, *, most=None, total=None, **options):
        if self.start >= len(data):
            return self.reply(416, Content_Range=f"bytes */{total or len(data)}")
        part = data[self.start :][:most]
        served = f"bytes {self.start}-{self.start + len(part) - 1}/{total or len(data)}"
        return self.reply(206, part, Content_Range=served, **options)

    def stall(self):
        self.server.over.wait()
        self.close_connection = True

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(answer, *, tls=None, one_at_a_time=False):
    """A server that gives each `Request` to `answer`."""
    kind = http.server.HTTPServer if one_at_a_time else http.server.ThreadingHTTPServer
    with kind(("127.0.0.1", 0), Request) as made:
        made.socket = tls.wrap_socket(made.socket, server_side=True) if tls else made.socket
        made.answer, made.requests, made.starts = answer, [], []
        made.asked, made.over = threading.Event(), threading.Event()
        made.address = f"127.0.0.1:{made.server_port}"
        made.url = f"{'https' if tls else 'http'}://{made.address}"
        threading.Thread(target=made.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield made
        finally:
            made.over.set()
            made.shutdown()


def self_signed(folder):
    """A server's TLS context, and the file of its certificate."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=test")
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(1)
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    signed = builder.add_extension(address, critical=False).sign(key, hashes.SHA256())
    certificate, secret = folder / "certificate.pem", folder / "key.pem"
    certificate.write_bytes(signed.public_bytes(Encoding.PEM))
    secret.write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, secret)
    return tls, certificate
