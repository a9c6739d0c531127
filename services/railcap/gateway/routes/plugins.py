"""What is installed."""

from fastapi import APIRouter

from railcap.gateway.dependencies import Client
from railcap_contracts.base import Contract
from railcap_contracts.plugins import PluginInfo

router = APIRouter(prefix="/api/v1/plugins", tags=["plugins"])


class Plugins(Contract):
    plugins: list[PluginInfo]


@router.get("")
async def list_plugins(client: Client) -> Plugins:
    """The rule sets and file formats that the registry has, and any plugin that it refused."""
    return Plugins(plugins=await client.plugins())
