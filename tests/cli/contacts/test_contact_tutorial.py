"""Runs every command of the contact tutorial, and holds its output against the page."""
from pages import follow_page


def test_the_tutorial_prints_what_it_shows(tmp_path):
    assert follow_page("guides/tutorial-contacts.md", tmp_path) >= 5
