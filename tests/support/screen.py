"""What a person sees in one chat, whichever platform draws it."""

from dataclasses import dataclass, field


@dataclass
class Button:
    label: str
    data: str | None  # None: pressing it sends the label as text
    message: "Shown" = field(repr=False)


@dataclass(eq=False)
class Shown:
    id: int
    text: str
    kind: str = "text"
    buttons: list[Button] = field(default_factory=list)
    links: list[str] = field(default_factory=list)
    content: bytes = field(default=b"", repr=False)  # of a photo or a file
    filename: str = ""
    topic: int | None = None
    turn: int = 0
    silent: bool = False
    pinned: bool = False

    def __contains__(self, words):
        return words in self.text

    @property
    def labels(self):
        return [button.label for button in self.buttons]

    def button(self, label):
        """The first whose label holds these words, or None."""
        return next((button for button in self.buttons if label in button.label), None)


class Seen(list):
    """Some messages, and the pop-up that came with them. `"words" in seen` looks through all of it."""

    popup = ""

    @property
    def text(self):
        return "\n".join(filter(None, [self.popup, *(message.text for message in self)]))

    def __contains__(self, words):
        return words in self.text

    def __repr__(self):
        return repr(self.text)

    def button(self, label):
        return next(filter(None, (message.button(label) for message in reversed(self))), None)


class Screen:
    def __init__(self, platform, chat_id, name):
        self.platform, self.chat_id, self.name = platform, chat_id, name
        self.messages = []
        self.turn = 0  # rises with each message and each edit
        self._read = 0

    def show(self, message):
        self.turn += 1
        message.turn = self.turn
        if all(other is not message for other in self.messages):
            self.messages.append(message)

    def since(self, turn=0):
        """Posted or edited after that turn, in the order of their last change."""
        return Seen(sorted((m for m in self.messages if m.turn > turn), key=lambda m: m.turn))

    def news(self):
        """Posted since the last look. Edits do not count: they ring no phone."""
        fresh, self._read = Seen(self.messages[self._read :]), len(self.messages)
        return fresh

    def __contains__(self, words):
        return words in self.since()

    def __repr__(self):
        return f"<{self.name}: {self.since()!r}>"

    @property
    def last(self):
        return self.since()[-1]

    def find(self, words, button=None):
        """The latest message that has these words, and this button if one is named."""
        for message in reversed(self.since()):
            if words in message and (button is None or message.button(button)):
                return message
        raise AssertionError(f"no message with {words!r} and button {button!r} in {self!r}")
