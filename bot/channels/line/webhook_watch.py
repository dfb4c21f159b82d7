"""LINE does not say when it cannot call us, so a webhook that has been quiet is tested.

See https://developers.line.biz/en/reference/messaging-api/#test-webhook-endpoint.
"""

from collections import deque
from datetime import datetime, timedelta

from bot.channels import base
from bot.channels.base import Accept
from bot.channels.line.api import Api
from bot.channels.line.errors import NotFound
from bot.channels.reception import Cause, Reception
from bot.clock import Clock

LOOK_EVERY_SECONDS = 30
# LINE allows 60 tests an hour: 40 at this pace, 10 second tries, and 10 are left for `doctor`.
_QUIET = timedelta(seconds=90)
_SECOND_TRIES, _HOUR = 10, timedelta(hours=1)


class WebhookWatch:
    """Times are by the steady clock."""

    def __init__(self, api: Api, reception: Reception, clock: Clock) -> None:
        self._api, self._reception, self._clock = api, reception, clock
        self._called_at: datetime | None = None
        self._tested_at = clock.steady()  # so that a bot that keeps restarting spends no tests
        self._calls = 0
        self._failed_tests = 0  # since the last call
        self._second_tries: deque[datetime] = deque(maxlen=_SECOND_TRIES)

    def called(self) -> None:
        """By LINE, with the right signature. Its test counts too."""
        self._called_at, self._calls, self._failed_tests = self._clock.steady(), self._calls + 1, 0

    async def look(self, accept: Accept) -> None:
        try:
            cause = await self._settings_trouble() or await self._test_if_due()
        except base.BadCredentials:
            await self._reception.failed(accept, None)
        except base.Busy:  # another program has used up the tests
            return
        else:
            if cause:
                await self._reception.failed(accept, cause)
            elif not self._is_quiet():
                await self._reception.worked(accept, self._called_at)

    async def _settings_trouble(self) -> Cause | None:
        """This also shows whether we can reach LINE, which calls to the webhook do not."""
        try:
            _, active = await self._api.webhook()
        except NotFound:
            active = False
        except base.Refused:  # the test may still be allowed
            active = True
        except base.Down:
            return "unreachable"
        return None if active else "switched_off"

    async def _test_if_due(self) -> Cause | None:
        if not self._is_quiet() or not self._take_a_test():
            return None
        calls = self._calls
        try:
            status, _ = await self._api.test_webhook()
        except (base.Down, base.Refused):
            status = 0
        if self._calls > calls:
            return None
        self._failed_tests += 1
        return "elsewhere" if status == 200 else "wrong_secret" if status == 403 else "not_called"

    def _is_quiet(self) -> bool:
        return not self._called_at or self._clock.steady() - self._called_at >= _QUIET

    def _take_a_test(self) -> bool:
        """One that fails is soon tried again, so that a hiccup is not told as an outage."""
        now, tries = self._clock.steady(), self._second_tries
        if now - self._tested_at >= _QUIET:
            self._tested_at = now
        elif self._failed_tests == 1 and (len(tries) < _SECOND_TRIES or now - tries[0] >= _HOUR):
            tries.append(now)
        else:
            return False
        return True
