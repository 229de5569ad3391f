"""An editor's side of the protocol, in plain JSON, so that it shares no code with the server."""

import json
import subprocess
import threading
from itertools import count
from queue import SimpleQueue

from support.project import QSC

SECONDS = 120


class Editor:
    def __init__(self, *flags, capabilities=None, options=None):
        self.process = subprocess.Popen(
            [QSC, "lsp", *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.texts = {}
        self._incoming = SimpleQueue()
        self._unread = []
        self._numbers = count(1)
        self._versions = {}
        threading.Thread(target=self._read, daemon=True).start()
        parameters = {"capabilities": capabilities or {}, "initializationOptions": options}
        self.capabilities = self.request("initialize", parameters)["capabilities"]
        self.notify("initialized", {})

    def _read(self):
        while header := self.process.stdout.readline():
            length = int(header.removeprefix(b"Content-Length:"))
            while self.process.stdout.readline().strip():
                pass
            self._incoming.put(json.loads(self.process.stdout.read(length)))
        self._incoming.put(None)

    def send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, is_wanted):
        """The first message that `is_wanted`. The others stay to be received later."""
        for index, message in enumerate(self._unread):
            if is_wanted(message):
                return self._unread.pop(index)
        while message := self._incoming.get(timeout=SECONDS):
            if is_wanted(message):
                return message
            self._unread.append(message)
        raise AssertionError("the server has ended")

    def notify(self, method, parameters=None):
        self.send({"method": method, "params": parameters})

    def request(self, method, parameters=None):
        number = next(self._numbers)
        self.send({"id": number, "method": method, "params": parameters})
        answer = self.receive(lambda message: message.get("id") == number)
        assert "error" not in answer, answer
        return answer["result"]

    def write(self, uri, text):
        """Open the buffer with this text, or change it to this text. Gives the new version."""
        self._unread.clear()
        version = self._versions[uri] = next(self._numbers)
        document = {"uri": uri, "version": version}
        if uri in self.texts:
            change = {"textDocument": document, "contentChanges": [{"text": text}]}
            self.notify("textDocument/didChange", change)
        else:
            document |= {"languageId": "qsharp", "text": text}
            self.notify("textDocument/didOpen", {"textDocument": document})
        self.texts[uri] = text
        return version

    def close(self, uri):
        del self.texts[uri], self._versions[uri]
        self.notify("textDocument/didClose", {"textDocument": {"uri": uri}})

    def published(self, uri):
        """The next diagnostics for `uri`, with their version."""

        def is_wanted(message):
            is_published = message.get("method") == "textDocument/publishDiagnostics"
            return is_published and message["params"]["uri"] == uri

        return self.receive(is_wanted)["params"]

    def diagnostics(self, uri):
        """The next diagnostics for `uri` that are about its present text."""
        while (published := self.published(uri)).get("version") != self._versions.get(uri):
            pass
        return published["diagnostics"]

    def check(self, uri, text):
        self.write(uri, text)
        return self.diagnostics(uri)

    def hover(self, uri, line, character):
        place = {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}}
        return self.request("textDocument/hover", place)

    def fixes(self, uri, diagnostic):
        place = {"textDocument": {"uri": uri}, "range": diagnostic["range"]}
        context = {"diagnostics": [diagnostic]}
        return self.request("textDocument/codeAction", {**place, "context": context})

    def fixed(self, uri, action):
        """The buffer's text after `action`. It must be ASCII, so that columns are indices."""
        (edit,) = action["edit"]["changes"][uri]
        text = self.texts[uri]
        start, end = (
            len("".join(text.splitlines(keepends=True)[: each["line"]])) + each["character"]
            for each in (edit["range"]["start"], edit["range"]["end"])
        )
        return text[:start] + edit["newText"] + text[end:]

    def leave(self):
        """Gives the server's exit status."""
        with self.process:
            self.request("shutdown")
            self.notify("exit")
            return self.process.wait(SECONDS)
