"""The kinds of deadline, job and log line. They are stored: add new ones, and rename none."""

from typing import Literal

DeadlineKind = Literal[
    "alert_feed",  # the next read of the alert feed
    "amended",  # a reporter's answers have gathered, and go on as one message
    "backup",  # the next scheduled backup
    "blocked",  # an account that refused a message is tried again
    "callout",  # the next step in chasing a callout
    "case",  # a case is overdue
    "casualty_mentioned",  # a death or serious injury that was told of is still not registered
    "chase",  # something late that is no case or report goes up the ladder
    "county_offer",  # the desk is reminded to report a case to the county
    "cut_off",  # the duty officers are reminded that a channel is still cut off
    "disk_check",  # the next look at the free space
    "draft",  # a form was left idle
    "emic_danger",  # EMIC's rows that tell of danger are chased, all together
    "emic_feed",  # the next read of EMIC's feed
    "emic_waiting",  # EMIC's routine rows are chased, all together
    "evacuation_counts",  # villages owe their counts
    "handover",  # a handover is still unconfirmed
    "hospital_report",  # a hospital owes its report on a patient
    "import_offer",  # the offer to import a spreadsheet lapses
    "late_summary",  # the summary of what is late is redrawn
    "list_pin",  # the pin asked for to order a list is no longer awaited
    "live_copy",  # the next refresh of the live copy in the backup folder
    "match_sought",  # something changed that may find a person who is sought
    "need",  # something that the people of a case need is due
    "pulse",  # notes that the bot is running
    "recording",  # a voice message or video is passed on, or its failure is
    "reports",  # scheduled reports; one for them all, so that those due in a downtime are told together
    "request",  # a request is still undecided or unanswered
    "rota",  # someone's shift is about to begin
    "rota_released",  # someone is told of the shifts taken from them
    "set_aside",  # words of danger that a handler failed on are still unanswered
    "shelter_order",  # an order to open or close a shelter is still unconfirmed
    "shelter_pin",  # the pin asked for by /nearest is no longer awaited
    "shift_ahead",  # the next shift's rota is checked
    "shift_strength",  # this shift's strength is checked
    "sms_danger",  # possible danger that is still unanswered is texted to the desk
    "sms_news",  # urgent news that the chat has not delivered is texted
    "stray_alarm",  # a cry for help typed into another form goes to the desk
    "surge",  # the commanders and the group are told how the queue of rescues stands
    "team_silent",  # a team that is out has said nothing
    "telling",  # its sender has gone quiet, or a rescue has waited as long as it may
    "tidy",  # old rows and files are cleared out
    "trapped_unsent",  # an unsent casualty entry says that someone is trapped
    "unconfirmed",  # a 待確認 item is chased, or its rescuers are sent
    "trial_card",  # `eocbot doctor --send` asks for its test card
]

JobKind = Literal[
    "alert_feed",  # one request to the alert feed
    "backup",  # writes a backup
    "clear_outgoing",  # deletes files that have been sent
    "emic_feed",  # one read of EMIC's feed
    "fetch",  # downloads an attachment
    "forms",  # prints forms and sends them
    "import",  # reads a spreadsheet
    "invitation",  # draws an invitation's QR code
    "search",  # finds cases by their words
    "second_opinion",  # has the model read a telling's new words
    "live_copy",  # refreshes the live copy
    "match_sought",  # compares the people sought with the other registers
    "status",  # reads the figures for /status
    "status_map",  # draws the map for /status
    "summary_map",  # draws the map for the daily summary
    "tell",  # gives listeners the log lines of an import or of the command line
    "transcribe",  # has a voice message read as words
]

# Each is worded by `log.<kind>` in locales.
LogKind = Literal[
    "alert.lifted", "alert.received",
    "callout.acknowledged", "callout.declined", "callout.ended", "callout.expected", "callout.extended",
    "callout.late", "callout.listed", "callout.passed_on", "callout.released", "callout.repeated",
    "callout.sent", "callout.uncovered",
    "case.absorbed", "case.accepted", "case.amended", "case.approved", "case.approved_by_order",
    "case.assisted", "case.closed", "case.confirmed", "case.declined", "case.dispatched",
    "case.emic_noted", "case.ended_with_drill", "case.escalated", "case.excused", "case.finished",
    "case.followed_up", "case.instructed", "case.joined", "case.merged", "case.overdue",
    "case.passed_out", "case.progressed", "case.redirected", "case.rejected", "case.released",
    "case.relieved", "case.relocated", "case.reopened", "case.reported", "case.risk_denied",
    "case.taken_back", "case.unmerged", "case.unsent", "case.withdrawn",
    "case.arrived", "case.asked_after", "case.cancelled", "case.corrected", "case.disowned",
    "case.downgraded", "case.held",
    "case.maybe_related", "case.maybe_same", "case.rang_back",
    "case.resumed", "case.returned", "case.support_answered",
    "case.support_asked", "case.taken_again",
    "case.emic_matched", "case.emic_said", "case.emic_status",
    "case.given", "case.put_first", "case.ranked", "case.sent_again", "case.taken_from_team",
    "case.unaccounted", "case.worsened",
    "casualty.dismissed", "casualty.mentioned",
    "data.purged", "data.restored",
    "duty.checked_in", "duty.signed_in", "duty.signed_out",
    "entry.added", "entry.corrected", "entry.restored", "entry.voided",
    "eoc.chosen", "eoc.lost",
    "event.closed", "event.level_changed", "event.opened", "event.shrunk", "event.widened",
    "handover.confirmed", "handover.offered",
    "intake.in_doubt",
    "meeting.held",
    "note.added", "note.instructed", "note.lifted",
    "outage.ended",
    "outdoors.held", "outdoors.released",
    "places.forgotten", "places.named",
    "quota.low", "quota.spent",
    "register.imported",
    "report.overdue", "report.requested", "report.submitted",
    "request.answered", "request.approved", "request.returned", "request.submitted", "request.unanswered",
    "request.withdrawn",
    "roster.added", "roster.changed", "roster.joined", "roster.reinvited", "roster.removed",
    "roster.imported",
    "rota.imported", "rota.planned", "rota.substituted", "rota.vacated",
    "round.started",
    "shelter.adopted", "shelter.closed", "shelter.closing", "shelter.ended_with_drill", "shelter.full",
    "shelter.kept_open", "shelter.manager_changed", "shelter.nearly_full", "shelter.opened",
    "shelter.ordered", "shelter.taken_over", "shelter.withdrawn",
    "shelters.added", "shelters.changed", "shelters.imported", "shelters.reinstated", "shelters.retired",
    "shift.short", "shift.strength_set", "shift.underplanned",
    "sms.answered",
    "sought.matched", "sought.unmatched",
    "standing.given", "standing.withdrawn",
    "surge.began", "surge.ended",
    "team.disbanded", "team.joined", "team.left", "team.made", "team.reported", "team.said", "team.silent",
    "unconfirmed.grew", "unconfirmed.raised", "unconfirmed.settled",
    "unit.renamed",
]  # fmt: skip

# What a listener may ask for besides one kind.
LogPattern = Literal[
    "*", "callout.*", "case.*", "entry.*", "request.*", "roster.*", "team.*", "unconfirmed.*"
]
