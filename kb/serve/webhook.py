"""Weblate's webhook, by which the base learns what translators write."""

from collections import OrderedDict
from collections.abc import Mapping, Sequence
from typing import Any

from standardwebhooks.webhooks import EmptyWebhookSecretError, Webhook, WebhookVerificationError
from starlette.exceptions import HTTPException
from starlette.requests import Request

from ..errors import InputError
from ..message.comparison import placeholder_fault
from ..plurals import CATEGORIES, SEVERAL, Plurals, category, form_names, forms_in
from .engine import Engine, ServedTarget
from .languages import is_same_variant
from .requests import context_of, json_object, read_body
from .served import Correction

PEOPLES_WORK = ("Translation added", "Translation changed", "Suggestion accepted", "Translation approved")
_REMEMBERED_DELIVERIES = 10_000


class Receiver:
    """Checks signatures, and remembers the latest deliveries so that one sent again undoes no later change."""

    def __init__(self, secret: str | None) -> None:
        try:
            self._verifier = Webhook(secret) if secret else None
        except (ValueError, EmptyWebhookSecretError):
            raise InputError("The webhook's secret is not Base64. Make one with: openssl rand -base64 32") from None
        self._delivered: OrderedDict[str, None] = OrderedDict()

    async def receive(self, request: Request, engine: Engine) -> object:
        event = json_object(await self._signed_body(request))
        delivery = request.headers["webhook-id"]
        if delivery in self._delivered:
            return {"learned": 0, "reason": "This delivery has come before."}
        language = str(event.get("translation"))[:35]
        if reason := _reason_to_ignore(event):
            return {"learned": 0, "reason": reason}
        if not (target := _target_that_learns(language, engine)):
            codes = ", ".join(_chosen_code(each, engine) or each.locale for each in engine.targets)
            remedy = "--weblate-language names another variant."
            return {"learned": 0, "reason": f"This server learns {codes}, not {language!a}. {remedy}"}
        corrections = _corrections(event["source"], event["target"], target.locale)
        await engine.teach(target, [correction._replace(context=context_of(event)) for correction in corrections])
        self._delivered[delivery] = None
        if len(self._delivered) > _REMEMBERED_DELIVERIES:
            self._delivered.popitem(last=False)
        return {"learned": len(corrections)}

    async def _signed_body(self, request: Request) -> bytes:
        if not self._verifier:
            raise HTTPException(403, "The webhook is off. Start the server with CALQUE_WEBHOOK_SECRET set.")
        body = await read_body(request)
        try:
            self._verifier.verify(body, dict(request.headers), json_parse=False)
        except (WebhookVerificationError, ValueError):
            raise HTTPException(
                403, "The signature is missing, wrong or stale. Check the secret and the clocks."
            ) from None
        return body


def _chosen_code(target: ServedTarget, engine: Engine) -> str | None:
    """`--weblate-language` is meant for the only base, or for the base of its language."""
    chosen = engine.settings.weblate_language
    return chosen if chosen and (len(engine.targets) == 1 or engine.find("auto", chosen) == target) else None


def _target_that_learns(language: str, engine: Engine) -> ServedTarget | None:
    """The base that learns what is written under one of Weblate's codes."""
    if not (target := engine.targets[0] if len(engine.targets) == 1 else engine.find("auto", language)):
        return None
    chosen = _chosen_code(target, engine)
    return target if (language == chosen if chosen else is_same_variant(language, target.locale)) else None


def _reason_to_ignore(event: Mapping[str, Any]) -> str | None:
    if event.get("action") not in PEOPLES_WORK:
        return "This event is not a person's translation."
    for side in ("source", "target"):
        forms = event.get(side)
        if not (forms and isinstance(forms, list) and all(isinstance(form, str) for form in forms)):
            return f"This event has no {side}."
    return None


def _corrections(sources: list[str], targets: list[str], language: str) -> list[Correction]:
    """Weblate asks for a plural without naming a form, so the usual form is taught without its name."""

    def unnamed(source: str, target: str, form: str) -> Correction:
        """Only a named form may spell its number out, or show one that its source spells out."""
        return Correction(source, target, form if placeholder_fault(source, target, by_person=True) else None)

    corrections = [Correction(sources[0], targets[0])]
    if sources[-1] != sources[0]:
        forms = dict(zip(_form_names(len(targets), language), targets, strict=False))
        one, usual = category(language, 1), category(language, SEVERAL)
        corrections = [unnamed(sources[0], forms.pop(one, targets[0]), one)]
        corrections.append(unnamed(sources[-1], forms.pop(usual, targets[-1]), usual))
        corrections += [Correction(sources[-1], target, name) for name, target in forms.items() if name in CATEGORIES]
    return [correction for correction in corrections if correction.source.strip() and correction.target.strip()]


def _form_names(count: int, language: str) -> Sequence[str]:
    """Weblate sends gettext's forms for a PO file and CLDR's for most others. Only their number tells which."""
    for rules in ("gettext", "cldr"):
        if len(names := forms_in(rules, language)) == count:
            return names
    return form_names(Plurals.usual(language).for_entry(count, language), language)
