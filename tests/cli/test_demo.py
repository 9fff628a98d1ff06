from dataclasses import replace

import pytest

import commgames
from commgames.commands import demo
from commgames.report.text.demo import Story


@pytest.fixture(scope="module")
def story():
    return commgames.demo(trials=10)


def test_its_rows_are_consistent_and_start_with_five_games_and_a_sketch(story):
    assert story.consistent
    assert len({row.game for row in story[:5]}) == 5
    assert story[5].algorithm == "rbloom"
    assert "Cheat" not in story.to_json()


def test_it_fits_one_screen(story):
    lines = str(story).splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 100


def test_each_game_has_its_size_two_protocols_and_a_floor_under_both(story):
    lines = [line.replace(",", "").split() for line in str(story).splitlines()[4:9]]
    measured = {(row.protocol, row.bits_max) for row in story}
    for line, row in zip(lines, story[:5], strict=True):
        *_, published, its_bits, best, best_bits, floor = line
        assert (line[0], line[1][:2]) in {(row.game, "n="), (row.game, "m=")}
        assert {(published, int(its_bits)), (best, int(best_bits))} <= measured
        assert 0 < int(floor) <= int(best_bits) <= int(its_bits)


def test_the_cheat_is_caught_however_few_the_trials(story):
    assert "It is caught, with the verdict below-floor." in " ".join(str(story).split())


def test_the_story_is_told_from_the_rows(story):
    broken = replace(story[0], verdict="claim-refuted", reason="It failed often.")
    honest = replace(story[0], params={"n": 8})
    text = " ".join(str(Story([broken], [], [], honest)).split())
    assert "covering-code errs more often than it claims. It failed often." in text
    assert "kept to its allowed error" not in text
    assert "It is not caught" in text


def test_the_cheat_fails_outright_when_the_parties_are_apart():
    [row] = commgames.run("indexing", demo.Cheat, distribution="uniform", trials=2, isolate=True)
    assert row.verdict == "faulty"
