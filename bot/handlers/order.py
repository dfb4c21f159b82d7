"""Who goes first. A marked handler that is missing from its list here stops the bot from starting."""

from bot.handlers.activation import closing, left_over, opening
from bot.handlers.activation import notifications as activation_news
from bot.handlers.alerts import posting
from bot.handlers.attention import handing_on, summary
from bot.handlers.callouts import calls, phone_list, roll_call
from bot.handlers.cases import (
    correcting,
    holding,
    orphans,
    overdue,
    ring_backs,
    standing_orders,
    support,
)
from bot.handlers.cases import notifications as case_news
from bot.handlers.core.routes import Listener, StatusPart
from bot.handlers.duty import shifts, signing
from bot.handlers.emic import offering as emic_rows
from bot.handlers.equipment import registers as equipment
from bot.handlers.evacuation import counts
from bot.handlers.evacuation import orders as evacuation_orders
from bot.handlers.intake import unconfirmed_cards
from bot.handlers.losses import casualties, deaths, hospitals, totals
from bot.handlers.needs import register as needs
from bot.handlers.paperwork import sending as paperwork
from bot.handlers.people import roster
from bot.handlers.requests import approving, county
from bot.handlers.rescues import briefing, endings, ranking, surge, team_cards
from bot.handlers.schedules import listing, prompts, villages
from bot.handlers.shelters import notifications as shelter_news
from bot.handlers.shelters import panel
from bot.handlers.shelters import reports as shelter_reports
from bot.handlers.situation import situation_map, status
from bot.handlers.sms import alarms as sms
from bot.handlers.sms import news as sms_news
from bot.handlers.sought import matches as sought_matches
from bot.handlers.sought import registers as sought
from bot.handlers.system import blocked, outages, quota

# Each line of the log is given to those that listen for its kind. Messages of one priority reach a chat
# in this order.
LISTENERS: list[Listener] = [
    # Cases come first, so that nothing stands before a rescue's card and order.
    surge.count_the_waiting,  # which decides how the rest is told
    case_news.keep_cards_current,  # before a new card is queued, which needs no edit
    endings.keep_current,  # the same for the desk's question about those unaccounted for
    case_news.post_card,  # the desk hears before the crew
    case_news.send_orders,  # the new unit is sent before the old one is stood down
    team_cards.follow_its_cases,  # or the new team
    blocked.send_rescue_anyway,  # to those who are thought to have blocked the bot
    sms.start_afresh,  # before it is asked who has had its text
    sms.rescue_beyond_the_chat,  # and by SMS
    case_news.stand_down,  # units that no longer have the case
    sms.keep_texted_crews_current,  # by text, if that is how they were sent
    case_news.pass_on_news,  # a reporter's later words
    ranking.ring_for_the_worst,  # after the words that made it worse
    endings.ask_the_desk,  # about whoever a crew could not account for
    surge.announce,  # after the rescue that began it
    team_cards.tell_of_it,  # a team's own state and news, and its silence
    case_news.tell_crews,  # instructions, and cases merged into theirs
    support.ring_the_commanders,  # those who can send help hear before the other units
    support.keep_current,  # an answered request loses its buttons
    case_news.tell_other_units,  # a crew's notes
    case_news.pass_on_words_in_doubt,  # to every case that they may be about
    case_news.tell_the_desk,  # all that a crew says, and a rescue's every step
    case_news.ask_for_review,  # after the news that it is finished
    case_news.tell_reporters,  # last, as they need do nothing
    ring_backs.list_the_callers,  # those who phoned, and so cannot be sent a message
    ring_backs.not_over_after_all,  # they come off that list again
    overdue.remind,  # whoever is keeping a case waiting
    sms.rescue_unanswered,  # a text may ring where the chat is muted
    sms_news.give_the_chat_its_turn,  # urgent news is texted if it has not got through by then
    unconfirmed_cards.keep_current,  # before a new card is queued, as above
    unconfirmed_cards.ring_the_desk,  # what could not be filed
    sms.watch_possible_danger,  # it is texted if nobody answers
    sms.keep_texted_danger_current,  # and again as more is said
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
    deaths.read_the_words,  # before the county's offer, which gives way to its question
    casualties.ask_after_the_trapped,  # a case must not end with someone still registered as trapped
    casualties.have_the_toll_checked,  # a merge or a rejection can leave it wrong
    hospitals.watch,  # a hospital owes a report on each patient
    hospitals.watch_again,  # and again when a rejected case is reopened
    needs.read_the_words,  # people who are safe may still need water or medicine
    needs.send_to_its_unit,  # whoever noted it
    sought_matches.look_again,  # someone who is sought may have turned up
    sought_matches.tell_of_a_change,  # or what was known of them has changed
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
    team_cards.end_with_the_event,  # teams with nothing to do stand by
    holding.end_with_the_event,  # the order to stay indoors lapses
    handing_on.hand_on_reminders,  # those that were gathering for someone now off duty
    summary.keep_current,  # what is late may have changed
    roster.renew_menu,  # a new role has other commands
]

# /status, from top to bottom.
STATUS_PARTS: list[StatusPart] = [
    opening.event_line,  # whether the centre is open sets the scene
    status.case_totals,  # rescues are the first figure
    briefing.how_they_stand,  # and in a surge, the queue of them
    unconfirmed_cards.waiting,  # may hold more of them
    outages.what_is_cut_off,  # and more may be unseen
    holding.outdoors,  # explains why little is moving
    status.awaiting_review,  # what the desk can clear
    ring_backs.how_many,  # and whom it has still to phone
    standing_orders.in_force,  # explains why some cases need no approval
    roll_call.totals,  # who was called
    shifts.who_is_on_duty,  # who came
    signing.checked_in,  # with what equipment
    listing.late_totals,  # reports that are late
    posting.in_force,  # official alerts
    panel.totals,  # shelters, ahead of the other registers since reporters see them too
    totals.casualty_totals,  # people before property
    sought.how_many,  # who are not among the missing
    needs.how_many,  # people who are safe, and waiting for something
    left_over.still_apart,  # people who are in no figure above
    totals.damage_totals,  # property
    counts.evacuation_totals,  # who has left
    equipment.out_now,  # what we have sent out
    hospitals.reports_owed,  # what hospitals owe us
    approving.unsettled,  # what we have asked of others
    quota.what_is_left,  # the bot's own state comes last
]
