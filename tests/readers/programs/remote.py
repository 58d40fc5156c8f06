"""What the test hosts share: a document with a prompt, and expressions that a test sends on standard input."""

import sys
import threading
import time
from dataclasses import replace
from functools import partial

import pdfmedia

answers, clicks, actions = [], [], []


def open_document(host):
    def ask(request):
        answers.append(host.ask_consent(replace(request, question=f"<b>a_b</b> {request.question}")))
        return answers[-1]

    policy = pdfmedia.Policy(ask=ask, floating="ask", fullscreen="ask")
    return pdfmedia.open(sys.argv[2], host=host, policy=policy)


def slow_calls_run(host, timeout):
    """How many of fifty slow calls, each of which dispatches the next, run within one `run_until`."""
    ran = []

    def repaint():
        ran.append(time.sleep(0.03))
        if len(ran) < 50:
            host.dispatch(repaint)

    host.dispatch(repaint)
    host.run_until(lambda: False, timeout)
    count = len(ran)
    ran += [None] * 50
    return count


def serve(host, names):
    def evaluate(line):
        print(repr(eval(line, globals() | names)), flush=True)

    def read():
        for line in sys.stdin:
            host.dispatch(partial(evaluate, line))

    threading.Thread(target=read, daemon=True).start()
    host.run_until(lambda: False)
