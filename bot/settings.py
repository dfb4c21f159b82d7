"""Settings from the environment or `.env`: where the data is, and how to reach the platforms."""

import logging
import os
from pathlib import Path
from typing import Annotated, Any

from dotenv import dotenv_values
from pydantic import AfterValidator, Field, SecretStr, StringConstraints, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from bot import network
from bot.problem import Problem
from storage.folder import DataFolder

log = logging.getLogger(__name__)
_OPTIONAL_PARTS = {"alert_feed_url", "emic_feed_url", "speech_url", "heartbeat_url", "mitake_url", "hub_url"}
Url = Annotated[str, StringConstraints(strip_whitespace=True, pattern=r"^https?://\S+$")]
RootUrl = Annotated[Url, AfterValidator(lambda url: url.rstrip("/"))]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="EOCBOT_",
        env_file=".env",
        env_file_encoding="utf-8-sig",  # as Notepad saves it
        env_ignore_empty=True,
        extra="ignore",
    )

    data_dir: Path = Path("data")
    telegram_token: SecretStr | None = None
    telegram_api_url: RootUrl | None = None
    line_channel_secret: SecretStr | None = None
    line_access_token: SecretStr | None = None
    line_api_url: RootUrl | None = None
    http_host: str = "127.0.0.1"
    http_port: int = Field(8080, ge=0, le=65535)
    public_url: RootUrl | None = None
    ngrok_token: SecretStr | None = None
    alert_feed_url: Url | None = None
    alert_feed_key: SecretStr | None = None
    emic_feed_url: Url | None = None
    speech_url: RootUrl | None = None
    speech_model: str | None = None
    speech_key: SecretStr | None = None
    hub_url: RootUrl | None = None
    heartbeat_url: Url | None = None
    sms_spool: Path | None = None
    mitake_url: RootUrl | None = None
    mitake_username: str | None = None
    mitake_password: SecretStr | None = None

    @property
    def folder(self) -> DataFolder:
        return DataFolder(self.data_dir.expanduser().resolve())

    @property
    def local_url(self) -> str:
        """The web server's address, for a browser on this computer."""
        host = "127.0.0.1" if self.http_host in ("0.0.0.0", "::") else self.http_host
        return f"http://[{host}]:{self.http_port}" if ":" in host else f"http://{host}:{self.http_port}"


def load_settings(*, to_run: bool = False) -> Settings:
    """With `to_run`, a mistyped address of an optional part only turns that part off."""
    try:
        _export_network_settings()
        return Settings()
    except ValidationError as error:
        rules = {str(each["loc"][0]): each["msg"] for each in error.errors()}
        if to_run and rules.keys() <= _OPTIONAL_PARTS:
            log.warning("off, for want of http:// or https://: %s", ", ".join(rules).upper())
            off: dict[str, Any] = dict.fromkeys(rules)
            return Settings(**off)
        name, rule = next(iter(rules.items()))
        key = "settings.not_an_address" if name.endswith("_url") else "settings.environment"
        raise Problem(key, name=f"EOCBOT_{name}".upper(), rule=rule) from None
    except UnicodeDecodeError:
        raise Problem("settings.env_encoding") from None


def _export_network_settings() -> None:
    """Python and OpenSSL look for these in the environment, which wins over `.env` as for all else."""
    already = {name.upper() for name, value in os.environ.items() if value}
    for name, value in dotenv_values(".env", encoding="utf-8-sig").items():
        if value and name.upper() in network.VARIABLES and name.upper() not in already:
            os.environ[name.upper()] = value
