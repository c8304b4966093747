"""References in JSON: the works of OpenAlex, Semantic Scholar and Crossref, and CSL JSON."""

import re
from pathlib import Path
from typing import Any

from ..._runtime.warning import warn_of_input
from ...core._input.cells import unescaped
from .people import Author, name_from_parts
from .record import Fields, Record, References, semicolons_or_commas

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
_SEMANTIC_SCHOLAR = Fields(
    authors=("authors.",),
    keywords=("fieldsOfStudy.", "s2FieldsOfStudy.category"),
    title=("title",),
    year=("year", "publicationDate"),
    source=("venue.", "journal.name"),
    doi=("externalIds.DOI",),
    lists=("fieldsOfStudy", "publicationTypes"),
)
# Crossref's format grew out of CSL, which has keywords of its own beside the subjects.
_CSL = Fields(
    authors=("author.",),
    keywords=("keyword.", "subject"),
    title=("title",),
    year=(
        "issued.date-parts", "published.date-parts", "issued.raw", "issued.edtf", "issued.literal",
        "issued",
    ),
    source=("container-title",),
    doi=("DOI",),
    separators=lambda values, x: semicolons_or_commas(values, x) if x.get("keyword.") else ";",
)  # fmt: skip
_CSL_TYPE = re.compile(r"(.*-)?(article|book|chapter|conference|report|thesis)(-.*)?")
_PAGE_KEYS = {"meta", "status", "total", "offset"}  # what a page of results has beside its works
_TAG = re.compile(r"</?(\w+:[\w-]+|i|b|u|em|strong|su[bp]|scp?|tt|span|p|br)(\s[^<>]*|/)?>", re.I)
# OpenAlex's ids for all the authors whom it has deleted, or has not told apart.
_PLACEHOLDERS = ("A5317838346", "A9999999999")
_PLACEHOLDER_NAMES = ("deleted author", "null author_id")
_WRAPPERS = ("citingPaper", "citedPaper")  # in Semantic Scholar's pages of citations


def works_in(path: Path, document: Any) -> References | None:
    """None unless it is a work, a list of works, or a page that holds them, or several such."""
    # Semantic Scholar's batches have null for each id that it does not know.
    pages = [x for x in document if x is not None] if isinstance(document, list) else [document]
    if not (pages and all(isinstance(page, dict) for page in pages)):
        return None
    unwrapped = (_unwrapped(work) for page in pages for work in _works_of(page))
    works = [work for work in unwrapped if work is not None]
    if not all(isinstance(work, dict) for work in works):
        return None
    if not works:
        return References(path, [], _CSL) if _PAGE_KEYS & pages[0].keys() else None
    if any(_at(work, "authors.authorId") or "paperId" in work for work in works):
        fields = _SEMANTIC_SCHOLAR
        if not all(isinstance(x, dict) for work in works for x in _at(work, "authors")):
            return None
    elif any("authors" in work for work in works):  # a table of the user's own
        return None
    elif any(map(_is_of_openalex, works)):
        fields = _OPENALEX
    elif any(map(_is_csl, works)):
        fields = _CSL
    else:
        return None
    if n_cut := sum(work.get("is_authors_truncated") is True for work in works):
        warn_of_input(
            f"{path}: {n_cut:,} works have is_authors_truncated, so they lack some of their "
            "authors. OpenAlex gives all authors only when a work is fetched by its id."
        )
    return References(path, [_record(work, fields) for work in works], fields)


def _works_of(page: dict[str, Any]) -> list[Any]:
    if isinstance(page.get("message"), dict) and "status" in page:
        page = page["message"]
    if "title" not in page:
        for key in ("results", "items", "data"):
            if isinstance(page.get(key), list):
                return list(page[key])
    return [] if page.keys() == {"total", "offset"} else [page]


def _unwrapped(work: Any) -> Any:
    for key in _WRAPPERS:
        if isinstance(work, dict) and key in work:
            return work[key]
    return work


def _is_of_openalex(work: dict[str, Any]) -> bool:
    has_people = any(isinstance(x, dict) for x in _at(work, "authorships"))
    return has_people or bool(_at(work, "keywords.display_name")) or work.get("authorships") == []


def _is_csl(work: dict[str, Any]) -> bool:
    has_people = any(_at(work, f"author.{key}") for key in ("family", "literal", "sequence"))
    is_typed = bool(_CSL_TYPE.fullmatch(str(work.get("type")))) or "DOI" in work
    has_only_keywords = is_typed and "author" not in work and bool({"keyword", "subject"} & {*work})
    return has_people or has_only_keywords or bool(_at(work, "issued.date-parts"))


def _record(work: dict[str, Any], fields: Fields) -> Record:
    """Other fields are kept unless they hold objects."""
    record = {
        key: _at(value, "")
        for key, value in work.items()
        if not any(isinstance(x, dict) for x in _at(value, ""))
    }
    record.pop("keywords", None)  # OpenAlex's, when the list is empty
    texts = (*fields.keywords, *fields.title, *fields.year, *fields.source, *fields.doi, "abstract")
    for tag in texts:
        plain = [_plain_text(x) for x in _at(work, tag) if not isinstance(x, dict)]
        record[tag] = list(filter(None, plain))[: None if tag in fields.keywords else 1]
    record[fields.authors[0]] = list(map(_person, _at(work, fields.authors[0])))
    return {tag: values for tag, values in record.items() if values}


def _plain_text(value: Any) -> str:
    """Without markup and entities. Publishers sometimes escape those a second time."""
    return " ".join(unescaped(_TAG.sub("", unescaped(str(value)))).split())


def _at(value: Any, path: str) -> list[Any]:
    """All values at a path, with lists laid flat and without nulls."""
    if isinstance(value, list):
        return [found for each in value for found in _at(each, path)]
    if not path:
        return [] if value is None else [value]
    key, _, rest = path.partition(".")
    return _at(value.get(key), rest) if isinstance(value, dict) else []


def _person(author: Any) -> str | Author:
    """A whole name as it is, and otherwise BibTeX's order: von Last, Jr, First."""

    def text(*paths: str) -> str:
        return _plain_text(" ".join(str(x) for path in paths for x in _at(author, path)))

    if isinstance(author, str):
        return author.strip()
    identity = text("author.id", "authorId", "ORCID").rpartition("/")[2]
    if identity in _PLACEHOLDERS:
        shown = text("author.display_name")
        return text("raw_author_name") or ("" if shown.lower() in _PLACEHOLDER_NAMES else shown)
    parts = ("family", "given", "non-dropping-particle", "suffix", "dropping-particle")
    whole = (text(path) for path in ("author.display_name", "raw_author_name", "literal", "name"))
    name = name_from_parts(*map(text, parts)) or next(filter(None, whole), "")
    return Author(name or identity, identity) if identity else name
