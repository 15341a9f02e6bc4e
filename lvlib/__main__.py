"""The `lvlib` command, which is also `python -m lvlib`."""

import sys

from lvlib.course import start


def main(argv: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else list(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a name that the terminal cannot show is no error
            stream.reconfigure(errors="backslashreplace")
    try:
        if arguments[:1] == ["start"]:
            return start.main(arguments[1:])
        from lvteach import cli  # only an instructor's commands load the instructor's tool

        return cli.main(arguments)
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to carry on.", file=sys.stderr)
        return 130


if __name__ == "__main__":
    raise SystemExit(main())
