"""Validates an export against a schema that an administrator supplies."""

from typing import Any

from stacktest.errors import Refusal
from stacktest.formats.ert.safe_xml import refuse_unsafe

_MOST_PROBLEMS = 100
_XSD = "{http://www.w3.org/2001/XMLSchema}"


def validate_ert(xml: bytes, schema_bytes: bytes) -> list[str]:
    """What the schema finds wrong, by line; empty if nothing. A schema that cannot be used is refused."""
    from lxml import etree

    definition = _parse(schema_bytes, "The schema")
    references = definition.iter(*(f"{_XSD}{name}" for name in ("include", "import", "redefine", "override")))
    for reference in references:
        if location := reference.get("schemaLocation"):
            raise Refusal(f"The schema refers to “{location[:100]}”. Supply it as one self-contained file.")
    try:
        schema = etree.XMLSchema(definition)
    except etree.XMLSchemaParseError as error:
        raise Refusal(f"The schema is not a usable XML Schema (.xsd): {error}") from None
    schema.validate(_parse(xml, "The XML"))
    problems = [f"Line {problem.line}: {problem.message}" for problem in schema.error_log]
    more = len(problems) - _MOST_PROBLEMS
    return [*problems[:_MOST_PROBLEMS], f"and {more:,} more"] if more > 0 else problems


def _parse(content: bytes, subject: str) -> Any:
    from lxml import etree

    refuse_unsafe(content, subject)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise Refusal(f"{subject} is not well-formed XML: {error.msg}.") from None
