"""Reviewing an application's file on the screen."""

from xml.etree import ElementTree

from kb.tui.review.app import ReviewApp


async def test_a_review_starts_a_new_language(driving, starter, tmp_path):
    source, output = tmp_path / "values" / "strings.xml", tmp_path / "values-zh" / "strings.xml"
    source.parent.mkdir()
    source.write_text('<resources>\n  <!-- On the door -->\n  <string name="sign">The zork</string>\n</resources>\n')
    async with driving(ReviewApp(starter, lambda base: base.review(source, output))) as user:
        assert "On the door" in user.sees
        await user.press("e")
        user.app.focused.text = "左克"
        await user.press("enter")
        assert ElementTree.parse(output).findtext("string[@name='sign']") == "左克"
        assert user.base.translate("The zork", context="sign").translation == "左克"
