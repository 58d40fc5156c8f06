"""What the test hosts share: a document with a prompt, and expressions that a test sends on standard input."""

import sys
import threading
from dataclasses import replace
from functools import partial

import pdfmedia

answers, clicks = [], []


def open_document(host):
    def ask(request):
        answers.append(host.ask_consent(replace(request, question=f"<b>a_b</b> {request.question}")))
        return answers[-1]

    policy = pdfmedia.Policy(ask=ask, floating="ask", fullscreen="ask")
    return pdfmedia.open(sys.argv[2], host=host, policy=policy)


def serve(host, names):
    def evaluate(line):
        print(repr(eval(line, globals() | names)), flush=True)

    def read():
        for line in sys.stdin:
            host.dispatch(partial(evaluate, line))

    threading.Thread(target=read, daemon=True).start()
    host.run_until(lambda: False)
