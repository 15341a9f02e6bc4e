"""What the command says: what it found, and at the end which file to upload where."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import indent

from lvteach.files import listed
from lvteach.platforms.known import platform_of
from lvteach.platforms.roster import Upload
from lvteach.platforms.submissions import Download
from lvteach.results.gradebook import Row


@dataclass
class Feedback:
    advice: str
    zipped: int = 0
    left_out: list[str] = field(default_factory=list)


def say(lines: list[str]) -> None:
    """A file's name could hold codes that a terminal would obey."""
    text = "\n".join(lines)
    print("".join(c if c.isprintable() or c == "\n" else "?" for c in text), flush=True)


def found(download: Download, upload: Upload | None) -> list[str]:
    counts = Counter(platform_of(submission.key) for submission in download.submissions)
    kinds = [f"{platform.download} ({count} to mark)" for platform, count in counts.most_common()]
    roster = f" The roster is {upload.platform.roster}." if upload else ""
    return [f"Found {', and '.join(kinds)}.{roster} If that is wrong, use --platform."]


def scores(rows: list[Row], unclaimed: list[str]) -> list[str]:
    scored = sum(row.score is not None for row in rows)
    lines = [f"Students with a score: {scored} of {len(rows)}."]
    for row in rows:
        if row.score is None and row.notes:
            lines.append(f"  {row.student.name}: {' '.join(row.notes)}")
    if unclaimed:
        lines.append(f"Not taken for anyone's work: {listed(unclaimed, 10)}")
    if to_read := sum(row.status == "to read" for row in rows):
        lines.append(
            f"Students with written answers still to mark: {to_read}. Their scores are incomplete\n"
            "until you type those marks into grades.csv and run this command again. "
            "Upload after that."
        )
    return lines


def matches(upload: Upload | None) -> list[str]:
    if upload is None:
        return []
    lines = []
    if upload.not_on_roster:
        lines.append(f"Not found on the roster: {'; '.join(upload.not_on_roster)}")
    if upload.no_submission:
        lines.append(f"On the roster, with no submission: {'; '.join(upload.no_submission)}")
    return lines + upload.warnings


def files(out: Path, upload: Upload | None, feedback: Feedback) -> list[str]:
    lines = [
        "",
        f"Read this first:     {out / 'report.html'}",
        f"Your marks:          {out / 'grades.csv'}",
    ]
    if upload and upload.filled:
        filled = f"{upload.filled} filled in, under '{upload.column}'"
        lines.append(f"Marks to upload:     {out / 'upload.csv'} ({filled})")
        lines.append(indent(upload.platform.marks_go, "    "))
    elif upload:
        lines.append("Marks to upload:     none, as no score could be filled in.")
    elif (out / "upload.csv").exists():
        lines.append("Marks to upload:     upload.csv is from an earlier run. Give --roster again.")
    else:
        lines.append(
            "Marks to upload:     add --roster, with the export of your class, to get them."
        )
    if feedback.zipped:
        lines.append(f"Feedback to upload:  {out / 'feedback.zip'} (for {feedback.zipped})")
    else:
        lines.append(f"For students:        {out / 'feedback'}")
    if feedback.left_out:
        names = "; ".join(feedback.left_out)
        lines.append(f"    Not in the zip, so send their pages from {out / 'feedback'}: {names}")
    return [*lines, indent(feedback.advice, "    ")]
