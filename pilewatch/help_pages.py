"""What --help prints. Typer's own page cuts sentences short, and names values by their Python types."""

import inspect
import textwrap
from collections.abc import Iterator, Sequence
from enum import Enum
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

from typer.core import TyperCommand, TyperGroup

_EXAMPLE = "Example: "
_PLACEHOLDERS = {Path: "FILE", int: "N", float: "NUMBER", str: "TEXT"}
_WIDEST_TERM = 20
_TYPERS_OPTIONS = {
    "--help": "Show this help.",
    "--install-completion": "Make the Tab key complete commands and options, in new terminals of this shell. "
    "In PowerShell, this also sets your execution policy to Unrestricted.",
    "--show-completion": "Print the completion script, and change nothing.",
}

# Typer has moved its contexts, parameters and formatters between packages, so they are typed as Any.


class CommandHelp(TyperCommand):
    """A command whose docstring is a summary, any further paragraphs, and lines that start "Example: "."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        pieces = [
            self._term(each) if each.required else f"[{self._term(each)}]"
            for each in self.params
            if each.required or _is_argument(each)
        ]
        return [*pieces, "[OPTIONS]"]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        self.format_usage(ctx, formatter)
        paragraphs = inspect.cleandoc(self.help or "").split("\n\n")
        _write_prose(formatter, [each for each in paragraphs if not each.startswith(_EXAMPLE)])
        parameters = self.get_params(ctx)
        _write_table(formatter, "Arguments", [self._row(each) for each in parameters if _is_argument(each)])
        _write_table(formatter, "Options", [self._row(each) for each in parameters if not _is_argument(each)])
        examples = [line for each in paragraphs if each.startswith(_EXAMPLE) for line in each.splitlines()]
        formatter.write(f"\nExample{'s' * (len(examples) > 1)}:\n")
        for line in examples:
            formatter.write(f"  {line.removeprefix(_EXAMPLE)}\n")

    def _term(self, parameter: Any) -> str:
        if _is_argument(parameter):
            return str(parameter.metavar or parameter.name.upper())
        if parameter.is_flag:
            return str(parameter.opts[0])
        return f"{parameter.opts[0]} {parameter.metavar or _PLACEHOLDERS.get(self._type(parameter), 'NAME')}"

    def _row(self, parameter: Any) -> tuple[str, str]:
        """The option's own words, and then what its declaration says: its choices, default and repetition."""
        words = [_words(parameter)]
        if choices := _choices(self._type(parameter)):
            words.append(f"It may be {', '.join(choices[:-1])} or {choices[-1]}.")
        if (
            (default := parameter.default) is not None
            and default is not False
            and default not in ("", Path())
        ):
            words.append(f"The default is {f'{default:g}' if isinstance(default, float) else default}.")
        if parameter.multiple:
            words.append("You may give it more than once.")
        return self._term(parameter), " ".join(words)

    def _type(self, parameter: Any) -> Any:
        """Return the type of one value, as `str` for `list[str] | None`."""
        assert self.callback
        hint = get_type_hints(inspect.unwrap(self.callback)).get(parameter.name)
        while get_args(hint) and get_origin(hint) is not Literal:
            hint = get_args(hint)[0]
        return hint


class OverviewHelp(TyperGroup):
    """The list of commands, each under the heading that it was registered with."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["COMMAND", "[OPTIONS]"]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        self.format_usage(ctx, formatter)
        _write_prose(formatter, inspect.cleandoc(self.help or "").split("\n\n"))
        groups: dict[str, list[tuple[str, str]]] = {}
        for name, command in self.commands.items():
            assert isinstance(command, CommandHelp)
            groups.setdefault(command.rich_help_panel or "", []).append((name, command.short_help or ""))
        for heading, rows in groups.items():
            _write_table(formatter, heading, rows, max(map(len, self.commands)))
        _write_table(formatter, "Options", [(each.opts[0], _words(each)) for each in self.get_params(ctx)])
        _write_prose(formatter, [self.epilog or ""])


def summary_of(command: object) -> str:
    """Return the first paragraph of a command's docstring."""
    return " ".join((inspect.getdoc(command) or "").partition("\n\n")[0].split())


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _words(parameter: Any) -> str:
    return str(_TYPERS_OPTIONS.get(parameter.opts[0], parameter.help))


def _choices(kind: Any) -> Sequence[str]:
    return (
        [each.value for each in kind] if isinstance(kind, type) and issubclass(kind, Enum) else get_args(kind)
    )


def _wrapped(text: str, width: int, first: str = "", indent: int = 0) -> Iterator[str]:
    """Never breaks at a hyphen, which would split a flag or a pile's id."""
    for line in textwrap.wrap(
        " ".join(text.split()),
        width,
        initial_indent=first.ljust(indent),
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
        break_long_words=False,
    ):
        yield f"{line}\n"


def _write_prose(formatter: Any, paragraphs: list[str]) -> None:
    for paragraph in paragraphs:
        formatter.write("\n" + "".join(_wrapped(paragraph, formatter.width)))


def _write_table(formatter: Any, heading: str, rows: list[tuple[str, str]], least: int = 0) -> None:
    if not rows:
        return
    column = min(max(least, *(len(term) for term, _ in rows)), _WIDEST_TERM)
    formatter.write(f"\n{heading}:\n")
    for term, words in rows:
        if len(term) > column:
            formatter.write(f"  {term}\n")
        formatter.write(
            "".join(_wrapped(words, formatter.width, f"  {term}" * (len(term) <= column), column + 4))
        )
