"""References in JSON: OpenAlex's works, Crossref's works and CSL JSON."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from .record import Fields, Record, References, split_at_commas_if_none_has_semicolons

# A tag with dots is a path through nested objects and lists.
_OPENALEX = Fields(
    authors=("authorships.",),
    keywords=("keywords.display_name", "keywords.keyword"),
    title=("title", "display_name"),
    year=("publication_year", "publication_date"),
    source=("primary_location.source.display_name", "host_venue.display_name"),
    doi=("doi",),
    lists=("referenced_works", "related_works"),
)
_CROSSREF = Fields(
    authors=("author.",),
    keywords=("subject",),
    title=("title",),
    year=("issued.date-parts", "published.date-parts", "issued.raw", "issued.literal", "issued"),
    source=("container-title",),
    doi=("DOI",),
)
# Crossref's format grew out of CSL, and differs in its keywords.
_CSL = _CROSSREF._replace(
    keywords=("keyword.", "subject"),
    finish=partial(split_at_commas_if_none_has_semicolons, tags=("keyword.",)),
)


def works_in(document: Any) -> References | None:
    """None unless it is a work, a list of works, or an answer that holds them, or several such."""
    works = list(_unwrapped(document))
    if not all(isinstance(work, dict) and "authors" not in work for work in works):
        return None
    if any(isinstance(x, dict) for work in works for x in _at(work, "authorships")):
        fields = _OPENALEX
    elif any(map(_is_csl, works)):
        fields = _CSL if any("keyword" in work for work in works) else _CROSSREF
    else:
        return None
    return References([_record(work, fields) for work in works], fields)


def _unwrapped(document: Any) -> Iterator[Any]:
    for each in document if isinstance(document, list) else [document]:
        if isinstance(each, dict) and isinstance(each.get("message"), dict) and "status" in each:
            each = each["message"]
        lists = [each.get(key) for key in ("results", "items")] if isinstance(each, dict) else []
        inner = next((x for x in lists if isinstance(x, list)), None)
        yield from [each] if inner is None or "title" in each else inner


def _is_csl(work: dict[str, Any]) -> bool:
    has_people = any(
        isinstance(x, dict) and {"family", "literal", "sequence"} & x.keys()
        for x in _at(work, "author")
    )
    return has_people or bool(_at(work, "issued.date-parts"))


def _record(work: dict[str, Any], fields: Fields) -> Record:
    """Other fields are kept unless they hold objects."""
    record = {
        key: _at(value, "")
        for key, value in work.items()
        if not any(isinstance(x, dict) for x in _at(value, ""))
    }
    record.pop("keywords", None)  # OpenAlex's, when the list is empty
    for tag in (*fields.keywords, *fields.title, *fields.year, *fields.source):
        texts = [" ".join(str(x).split()) for x in _at(work, tag) if not isinstance(x, dict)]
        record[tag] = list(filter(None, texts))[: None if tag in fields.keywords else 1]
    record[fields.authors[0]] = list(filter(None, map(_person, _at(work, fields.authors[0]))))
    return {tag: values for tag, values in record.items() if values}


def _at(value: Any, path: str) -> list[Any]:
    """All values at a path, with lists laid flat and without nulls."""
    if isinstance(value, list):
        return [found for each in value for found in _at(each, path)]
    if not path:
        return [] if value is None else [value]
    key, _, rest = path.partition(".")
    return _at(value.get(key), rest) if isinstance(value, dict) else []


def _person(author: Any) -> str:
    """OpenAlex's name as it is, and otherwise BibTeX's order: von Last, Jr, First."""

    def text(*paths: str) -> str:
        return " ".join(" ".join(str(x) for path in paths for x in _at(author, path)).split())

    if isinstance(author, str):
        return author.strip()
    parts = (
        text("non-dropping-particle", "family"),
        text("suffix"),
        text("given", "dropping-particle"),
    )
    whole = (text(path) for path in ("author.display_name", "raw_author_name", "literal", "name"))
    return ", ".join(filter(None, parts)) or next(filter(None, whole), "")
