"""Hand the results to the platform, as the marks to upload and the zip of feedback."""

from collections import Counter
from pathlib import Path

from lvteach.platforms.known import PLAIN, platform_of
from lvteach.platforms.roster import Upload
from lvteach.platforms.sheet import Mark
from lvteach.platforms.submissions import Download
from lvteach.results import feedback_zip
from lvteach.results.gradebook import Row
from lvteach.results.records import Records
from lvteach.results.summary import Feedback
from lvteach.sets.problem_set import ProblemSet


def marks_of(rows: list[Row], download: Download) -> list[Mark]:
    files = {file.name: file for each in download.submissions for file in each.files}
    marks = []
    for row in rows:
        student = row.student
        # Feedback goes back under a name just as it came, odd spaces and all.
        place = files[row.file].exact if row.file in files else tuple(row.file.split("/"))
        name = student.given_name or student.name.removesuffix(f" ({student.key.split(':')[1]})")
        marks.append(Mark(student.key, student.name, name, place, row.score, row.comment))
    return marks


def zip_feedback(
    out: Path,
    problems: ProblemSet,
    records: Records,
    rows: list[Row],
    marks: list[Mark],
    upload: Upload | None,
) -> Feedback:
    ready = {row.student.key: row for row in rows if row.status != "not marked yet"}
    counts = Counter(platform_of(mark.key) for mark in marks)
    platforms = [platform for platform, _ in counts.most_common() if platform is not PLAIN]
    platform = platforms[0] if platforms else upload.platform if upload else PLAIN
    sheet = upload.sheet if upload else None
    names = platform.feedback_names(marks, sheet)
    entries = {name: ready[mark.key] for name, mark in names.items() if mark.key in ready}
    if not entries:
        if platforms:  # an earlier one would be out of date
            (out / "feedback.zip").unlink(missing_ok=True)
        return Feedback(platform.why_no_zip)
    feedback_zip.write(out / "feedback.zip", entries, problems, records)
    zipped = {row.student.key for row in entries.values()}
    left_out = [row.student.name for row in rows if row.student.key not in zipped]
    return Feedback(platform.feedback_goes(sheet), len(entries), left_out)
