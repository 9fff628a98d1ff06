"""From the hunt's records to the report's lines. A check passes only if it ran to its end."""

import math
from dataclasses import replace

from commgames.core.numbers import counted
from reductions.auditing import report
from reductions.auditing.hunt.betting import detectable
from reductions.auditing.hunt.following import proof
from reductions.auditing.hunt.hunt import Hunt
from reductions.auditing.hunt.leads import SUSPICIOUS, WORTH_A_TEST, Lead
from reductions.auditing.hunt.record import Record
from reductions.auditing.report import CheckResult

_USUAL_TEST = 5  # the number of the confirmation, for the estimate of what would be detected


def result_of(record: Record, hunt: Hunt) -> CheckResult:
    check, finding = record.check, record.finding
    if record.skipped:
        return CheckResult(check=check.name, result=report.NOT_RUN, tried=record.skipped)
    figures = (each.length if each.figure is None else each.figure for each in record.tried)
    tried = check.tries.format(count=len(record.tried), most=_short(max(figures, default=0)))
    result, reason = _outcome(record, hunt)
    line = CheckResult(
        check=check.name,
        result=result,
        tried=tried if record.tried else "-" if record.planned else "it needs more --trials",
        streams=record.streams,
        verdict=finding.verdict if finding else None,
        reason=reason,
    )
    if record.shares:
        worst = (
            record.shares[-1]
            if finding
            else max(record.shares, key=lambda s: (s.seen - s.most) * s.draws**0.5)
        )
        return replace(
            line,
            worst_error=worst.seen,
            worst_case=str(worst),
            claim=worst.most,
            detectable=worst.detectable,
        )
    if not (leads := [lead for lead in record.leads.values() if not lead.loss]):
        return line
    lead = max(leads, key=lambda lead: (lead is record.culprit, lead.error, lead.asked))
    return replace(
        line,
        worst_error=lead.error,
        worst_case=f"{lead.where}: {lead.wrong:,} wrong of {counted(lead.asked, 'answer')}",
        claim=0.0 if finding and finding.failure.kind == "one-sided" else lead.limit,
        detectable=_detectable(leads, hunt) if result == report.PASSED else None,
    )


def _short(number: int) -> str:
    return f"{number:,}" if number <= 2**24 else f"2^{math.log2(number):.3g}"


def _outcome(record: Record, hunt: Hunt) -> tuple[str, str]:
    if record.finding:
        return report.FAILED, record.finding.reason
    if record.settled:
        return report.NOTED, ""
    if record.explored < record.planned:
        return report.UNFINISHED, ""
    remarks = [*record.remarks, *_excuses(record)]
    if not record.tried:
        unkept = "None of its streams keeps the promises." * bool(record.planned)
        return report.NOT_RUN, " ".join(remarks) or unkept
    if hunt.target.delta >= 1 and not record.shares:
        return report.NO_CLAIM, ""
    failed = any(each.finding for each in hunt.records.values())
    if doubts := [lead for lead in record.open_leads() if _doubtful(lead, failed)]:
        lead = max(doubts, key=lambda lead: lead.evidence)
        seen = f"It got {lead.wrong:,} of {counted(lead.asked, 'answer')} wrong on {lead.where}"
        return report.UNCLEAR, f"{seen}. The audit ended before it could tell that from chance."
    if hunt.effort >= 1 and record.unplanned:
        cases = f"{record.unplanned:,} of its {counted(len(record.families), 'case')}"
        remarks.append(f"At this size it had no effort left for {cases}.")
    return report.NOTED if record.note else report.PASSED, " ".join(remarks)


def _doubtful(lead: Lead, failed: bool) -> bool:
    """It was still suspicious when the effort or the time ran out.

    Once the algorithm has `failed` elsewhere, leads get less effort, and chance is less likely.
    """
    if lead.loss or lead.suspicion <= SUSPICIOUS:
        return False
    return lead.error >= 0.9 or lead.evidence >= (SUSPICIOUS if failed else WORTH_A_TEST)


def left_out_of(hunt: Hunt) -> str:
    """What the budget had no time for."""
    cut = (each for each in hunt.records.values() if each.explored < each.planned)
    counts = [f"{r.planned - r.explored:,} of {r.planned:,} in `{r.check.name}`" for r in cut]
    return "" if hunt.faulted else ", ".join(counts)


def _excuses(record: Record) -> list[str]:
    others = len(record.excused) - 1
    more = f", and {counted(others, 'more case')}" * bool(others)
    return [f"Not judged: {each.name}{more}, as {why}." for each, why in record.excused.items()][:1]


def _detectable(leads: list[Lead], hunt: Hunt) -> float | None:
    def explored(lead: Lead) -> int:
        return max(1, len(lead.shares) - lead.retries)

    def questions(lead: Lead) -> int:
        return max(1, lead.asked // len(lead.shares))

    lead = max(leads, key=lambda lead: (explored(lead) * questions(lead), -lead.cost))
    further = hunt.allowance // max(1, lead.cost)
    needed = WORTH_A_TEST + proof(_USUAL_TEST, hunt.alpha)
    return detectable(lead.limit, questions(lead), explored(lead), further, SUSPICIOUS, needed)
