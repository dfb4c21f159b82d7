"""Who goes first. A marked handler that is missing from its list here stops the bot from starting."""

from bot.handlers.activation import closing, left_over, opening
from bot.handlers.activation import notifications as activation_news
from bot.handlers.alerts import polling, posting
from bot.handlers.attention import handing_on, summary
from bot.handlers.callouts import calls, phone_list, roll_call, typed_answers
from bot.handlers.cases import (
    correcting,
    crew_replies,
    finding,
    holding,
    lists,
    orphans,
    overdue,
    ring_backs,
    standing_orders,
    support,
)
from bot.handlers.cases import notifications as case_news
from bot.handlers.core.routes import Listener, MessageHandler, StatusPart
from bot.handlers.duty import shifts, signing
from bot.handlers.emic import offering as emic_rows
from bot.handlers.emic import polling as emic_feed
from bot.handlers.equipment import registers as equipment
from bot.handlers.evacuation import counts
from bot.handlers.evacuation import orders as evacuation_orders
from bot.handlers.evacuation import typed as typed_evacuation
from bot.handlers.intake import (
    edits,
    overheard,
    reporting,
    routing,
    stray_alarms,
    unconfirmed_cards,
    village_round,
)
from bot.handlers.losses import casualties, deaths, hospitals, totals
from bot.handlers.paperwork import sending as paperwork
from bot.handlers.people import imports, joining, roster
from bot.handlers.requests import approving, county
from bot.handlers.schedules import chiefs, listing, prompts, villages
from bot.handlers.shelters import nearest, panel
from bot.handlers.shelters import notifications as shelter_news
from bot.handlers.shelters import reports as shelter_reports
from bot.handlers.situation import situation_map, status
from bot.handlers.sms import alarms as sms
from bot.handlers.sms import incoming
from bot.handlers.system import blocked, quota

# A message that is no command is offered to each in turn, until one takes it.
MESSAGE_HANDLERS: list[MessageHandler] = [
    incoming.by_sms,  # a text can be forged, so none goes further
    joining.code_alone,  # an invite code works whatever else is going on
    reporting.rest_of_album,  # late photos follow the first one, and not the open draft
    nearest.awaited_pin,  # the pin that was just asked for is no report
    lists.awaited_pin,  # likewise
    imports.table_sent,  # a draft would refuse a spreadsheet
    edits.edited,  # an edit belongs wherever the first version went
    overheard.from_a_stranger,  # before a request to join could take a cry for help as a name
    finding.bare_number,  # a case number is no answer to an open form
    routing.names_its_case,  # a quote or a number outranks any guess below
    stray_alarms.pin_follows,  # a pin after a cry for help, which the open form would refuse
    typed_evacuation.under_an_order,  # a chief's head count is no news of their last case
    village_round.news_answers_the_round,  # before the round's form would keep an incident as a note
    chiefs.more_than_the_form_takes,  # that form has no room for a pin or a photo
    routing.continue_draft,  # an open form gets what is left, unless it tells of something else
    joining.stranger,  # nothing below is for strangers
    chiefs.typed_all_safe,  # before callouts, which would read 平安 as small talk
    crew_replies.takes_an_order,  # 收到 is for a waiting rescue before it is for a callout
    typed_answers.in_their_own_words,  # 收到 answers a callout, and is no report
    crew_replies.without_a_quote,  # a crew's 已到場 is no report either
    listing.named_by_its_title,  # nor is a scheduled report's name
    routing.receive,  # anything else said to the bot reaches the desk
    overheard.danger_in_a_group,  # of what is not said to the bot, only danger does
]

# Each line of the log is given to those that listen for its kind. Messages of one priority reach a chat
# in this order.
LISTENERS: list[Listener] = [
    # Cases come first, so that nothing stands before a rescue's card and order.
    case_news.keep_cards_current,  # before a new card is queued, which needs no edit
    case_news.post_card,  # the desk hears before the crew
    case_news.send_orders,  # the new unit is sent before the old one is stood down
    blocked.send_rescue_anyway,  # to those who are thought to have blocked the bot
    sms.rescue_beyond_the_chat,  # and by SMS
    case_news.stand_down,  # units that no longer have the case
    sms.keep_texted_crews_current,  # by text, if that is how they were sent
    case_news.pass_on_news,  # a reporter's later words
    case_news.tell_crews,  # instructions, and cases merged into theirs
    support.ring_the_commanders,  # those who can send help hear before the other units
    support.keep_current,  # an answered request loses its buttons
    case_news.tell_other_units,  # a crew's notes
    case_news.tell_the_desk_they_asked,  # a reporter wants to know how it stands
    case_news.tell_eoc_of_rescue,  # a rescue's progress
    case_news.ask_for_review,  # after the news that it is finished
    case_news.tell_reporters,  # last, as they need do nothing
    ring_backs.list_the_callers,  # those who phoned, and so cannot be sent a message
    ring_backs.not_over_after_all,  # they come off that list again
    overdue.remind,  # whoever is keeping a case waiting
    sms.rescue_unanswered,  # a text may ring where the chat is muted
    unconfirmed_cards.keep_current,  # before a new card is queued, as above
    unconfirmed_cards.ring_the_desk,  # what could not be filed
    sms.watch_possible_danger,  # it is texted if nobody answers
    emic_rows.number_its_case,  # an item from EMIC has become a case
    emic_rows.follow_a_typed_number,  # or a clerk has said which it is
    emic_rows.join_a_later_case,  # or we hear of it ourselves
    orphans.return_their_cases,  # before the shift is counted again without them
    holding.tell_the_units,  # outdoor work stops, or starts again
    # The centre's own state is announced before what follows from it.
    closing.announce,  # lists what is left, before the shelters of a drill are closed below
    activation_news.announce,  # the group hears of an opening before its roll call
    activation_news.put_reporters_on_standby,  # reporters are not called in
    activation_news.send_everyone_home,  # those present, and those on their way
    posting.post,  # an official alert
    posting.lifted,  # its end
    situation_map.with_the_daily_summary,  # the map goes with 災情統計
    # People are called before the roll call that counts them is drawn.
    calls.ring,  # the call itself
    blocked.call_anyway,  # and to those who are thought to have blocked the bot
    sms.call,  # and by SMS
    calls.tell,  # released, or late
    calls.catch_up,  # someone who has just joined gets the calls that they missed
    calls.call_if_now_needed,  # a new role or unit may be one that is called in
    calls.replace_substitute,  # a removed substitute covers for nobody
    calls.keep_current,  # an answered call loses its buttons
    calls.show_arrival,  # signing in answers the call
    phone_list.post,  # those who stay silent
    roll_call.post,  # one message for the whole callout
    roll_call.keep_current,  # after it is posted
    roll_call.keep_all_current,  # arrivals and roster changes move its totals
    shifts.start_watching,  # strength is watched only while the centre is open
    shifts.stop_watching,  # and no longer
    shifts.count_again,  # someone left, or the strength was changed
    shifts.raise_shortage,  # this shift
    shifts.raise_gap,  # the next shift
    shifts.tell_substitute,  # who now has the shift
    shifts.raise_vacancy,  # nobody has it
    # Registers join an event before anything reads them by it.
    totals.adopt_entries,  # entries follow their cases into the event
    totals.follow_the_case,  # and into any other that the desk moves a case to
    evacuation_orders.adopt_orders,  # so do orders given before it opened
    approving.join_the_event,  # and requests
    evacuation_orders.say_that_orders_stand,  # after the closing notice, which reads as an all-clear
    counts.start_the_clock,  # villages are chased for their counts
    counts.ask_for_counts,  # once a chief has acknowledged the order
    deaths.keep_the_dead,  # undoes the rejection of a case with a registered death
    deaths.read_the_words,  # before the county's offer, which gives way to its question
    casualties.ask_after_the_trapped,  # a case must not end with someone still registered as trapped
    casualties.have_the_toll_checked,  # a merge or a rejection can leave it wrong
    hospitals.watch,  # a hospital owes a report on each patient
    hospitals.watch_again,  # and again when a rejected case is reopened
    approving.tell_whom_it_concerns,  # each step of a request
    county.after_an_entry,  # a casualty calls for a report to the county
    county.after_a_report,  # so do injuries in a reporter's answers
    county.offer,  # and the end of such a case
    # What is owed is planned before shelters change what they owe.
    prompts.replan,  # schedules start and stop with the event
    prompts.follow,  # some reports fall due after something happens
    villages.post_summary,  # one message for the village round
    villages.update_summary,  # each chief's answer
    villages.stop_with_the_event,  # a repeating round ends with the event
    shelter_reports.start,  # an open shelter owes reports
    shelter_reports.finish,  # and a final one
    shelter_reports.carry_on,  # they follow its manager and its event
    shelter_news.call_manager,  # an order to open or close is a callout
    shelter_news.acknowledged,  # whoever takes the order runs the shelter
    shelter_news.settled,  # the EOC hears before the villages
    shelter_news.tell_villages,  # the chiefs whose villagers it is for
    shelter_news.relieve,  # the former manager
    shelter_news.warn,  # nearly full, or full
    shelter_news.manager_gone,  # its manager left the roster
    shelter_news.join_the_event,  # a shelter is often opened before the centre is
    shelter_news.end_with_the_drill,  # real shelters stay open
    # Nothing waits for these.
    paperwork.deliver_the_set,  # a job, which sees everything above
    correcting.offer_recent_cases,  # after the open ones have joined the event
    left_over.offer_them,  # and those that an earlier event left open
    holding.end_with_the_event,  # the order to stay indoors lapses
    handing_on.hand_on_reminders,  # those that were gathering for someone now off duty
    summary.keep_current,  # what is late may have changed
    roster.renew_menu,  # a new role has other commands
]

# /status, from top to bottom.
STATUS_PARTS: list[StatusPart] = [
    opening.event_line,  # whether the centre is open sets the scene
    status.case_totals,  # rescues are the first figure
    unconfirmed_cards.waiting,  # may hold more of them
    emic_feed.emic_trouble,  # and more may be unseen
    holding.outdoors,  # explains why little is moving
    status.awaiting_review,  # what the desk can clear
    ring_backs.how_many,  # and whom it has still to phone
    standing_orders.in_force,  # explains why some cases need no approval
    roll_call.totals,  # who was called
    shifts.who_is_on_duty,  # who came
    signing.checked_in,  # with what equipment
    listing.late_totals,  # reports that are late
    posting.in_force,  # official alerts
    polling.feed_trouble,  # beside the alerts that it casts doubt on
    panel.totals,  # shelters, ahead of the other registers since reporters see them too
    totals.casualty_totals,  # people before property
    left_over.still_apart,  # people who are in no figure above
    totals.damage_totals,  # property
    counts.evacuation_totals,  # who has left
    equipment.out_now,  # what we have sent out
    hospitals.reports_owed,  # what hospitals owe us
    approving.unsettled,  # what we have asked of others
    quota.what_is_left,  # the bot's own state comes last
]
