"""How the platform runs. Each setting comes from the environment as RAILCAP_ and its name in capitals."""

from pathlib import Path

import platformdirs
from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from railcap_contracts.faults import Fault, InputError


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="RAILCAP_", env_ignore_empty=True, frozen=True)

    server: str | None = Field(default=None, repr=False)
    broker_token: SecretStr | None = None
    nats_server: Path | None = None
    data: Path = Field(default_factory=lambda: platformdirs.user_data_path("railcap"))
    concurrency: int = Field(default=2, ge=1)
    attempts: int = Field(default=3, ge=1)
    retry_wait_s: float = Field(default=1, gt=0)
    ack_wait_s: float = Field(default=30, gt=0)
    service_wait_s: float = Field(default=10, ge=0)
    drain_s: float = Field(default=10, ge=0)
    trace_file: Path | None = None
    host: str = "127.0.0.1"
    port: int = Field(default=8406, ge=0, le=65535)
    token: SecretStr | None = None
    max_body_mb: float = Field(default=256, gt=0)
    result_wait_s: float = Field(default=2, ge=0)


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = [Fault(file=f"RAILCAP_{str(e['loc'][0]).upper()}", cause=e["msg"]) for e in error.errors()]
        raise InputError(faults) from None
