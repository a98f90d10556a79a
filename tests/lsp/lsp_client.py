"""pygls's own client, talking to `lifedsl lsp` over pipes."""

import asyncio
import re
from contextlib import asynccontextmanager

import psutil
from helpers import COMMAND
from lsprotocol import types
from pygls.lsp.client import LanguageClient

PATIENCE = 60


class Editor:
    """One open file. A `‸` in a text marks the cursor."""

    def __init__(self, client, path, encoding):
        self.client, self.uri, self.encoding = client, path.as_uri(), encoding
        self.file = types.TextDocumentIdentifier(self.uri)
        self.version, self.text = 0, ""
        self.published = asyncio.Queue()
        client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self.published.put_nowait(params))

    @property
    def process(self):
        return psutil.Process(self.client._server.pid)

    def type(self, text):
        before = re.split(r"\r\n?|\n", text.partition("‸")[0])
        self.cursor = types.Position(len(before) - 1, sum(map(self.units, before[-1])))
        self.text, self.version = text.replace("‸", ""), self.version + 1
        if self.version == 1:
            item = types.TextDocumentItem(self.uri, "life", 1, self.text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            file = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
            change = types.TextDocumentContentChangeWholeDocument(self.text)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(file, [change]))

    def units(self, character):
        return {"utf-8": len(character.encode()), "utf-16": 1 + (character > "\uffff"), "utf-32": 1}[self.encoding]

    def index(self, position):
        lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", self.text)
        owners = [column for column, one in enumerate(lines[position.line] + " ") for _ in range(self.units(one))]
        return sum(map(len, lines[: position.line])) + owners[position.character]

    def under(self, span):
        return self.text[self.index(span.start) : self.index(span.end)]

    async def diagnostics(self, text=None):
        if text is not None:
            self.type(text)
        while (params := await asyncio.wait_for(self.published.get(), PATIENCE)).version != self.version:
            pass
        return list(params.diagnostics)

    async def completions(self, text):
        self.type(text)
        items = await self.client.text_document_completion_async(types.CompletionParams(self.file, self.cursor))
        return {item.label: item for item in items}

    async def hover(self, text):
        await self.diagnostics(text)
        answer = await self.client.text_document_hover_async(types.HoverParams(self.file, self.cursor))
        return answer and answer.contents.value

    async def definition(self, text):
        """The text, with the definition in square brackets."""
        self.type(text)
        place = await self.client.text_document_definition_async(types.DefinitionParams(self.file, self.cursor))
        start, end = (self.index(end) for end in (place.range.start, place.range.end)) if place else (0, 0)
        return place and f"{self.text[:start]}[{self.text[start:end]}]{self.text[end:]}"


@asynccontextmanager
async def editing(path, *flags, encoding="utf-16", markup=types.MarkupKind.Markdown):
    client = LanguageClient("test", "1")
    editor = Editor(client, path, encoding)
    await client.start_io(*COMMAND, "lsp", *flags)
    general = types.GeneralClientCapabilities(position_encodings=[encoding])
    documents = types.TextDocumentClientCapabilities(
        hover=types.HoverClientCapabilities(content_format=[markup]),
        completion=types.CompletionClientCapabilities(
            completion_item=types.ClientCompletionItemOptions(documentation_format=[markup])
        ),
    )
    capabilities = types.ClientCapabilities(general=general, text_document=documents)
    await client.initialize_async(types.InitializeParams(capabilities))
    client.initialized(types.InitializedParams())
    try:
        yield editor
    finally:
        await client.shutdown_async(None)
        client.exit(None)
        await asyncio.wait_for(client.stop(), PATIENCE)
    complaints = await client._server.stderr.read()
    assert (client._server.returncode, complaints) == (0, b""), complaints
