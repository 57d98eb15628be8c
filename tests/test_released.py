"""What was once released is still there."""

from released import LIST, interface


def test_every_released_name_is_still_there(project):
    today = interface(lambda words: project.coea(words).stdout, project.folder)
    released = set(LIST.read_text().splitlines())
    assert not released - today
    assert not today - released, "Release them with: python tests/released.py"
