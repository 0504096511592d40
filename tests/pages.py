"""A form as a browser holds it: read from a page's HTML, and sent back later."""

from lxml import html


class OpenForm:
    def __init__(self, client, url, response=None):
        self.client, self.url = client, url
        page = html.fromstring((response or client.get(url)).text)
        self.values = {}
        for name, value in page.xpath("//main//form[@method='post'][not(@action)]")[0].form_values():
            self.values.setdefault(name, []).append(value or "")

    def send(self, **changes):
        """None unticks a box."""
        values = {name: value for name, value in (self.values | changes).items() if value is not None}
        return self.client.post(self.url, values)
