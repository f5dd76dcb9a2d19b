from fractions import Fraction

import pytest
from cut_lists import stocks

from cutbench.instances.loading import ReadOptions, load
from cutbench.model import InputError, Instance, Item, Stock
from cutbench.model.rules import SETTINGS


def test_flags_apply_to_any_instance():
    flags = ReadOptions(stocks=["20:3:1.5", "14::1"], kerf="0.1", trim=1, max_stacks=2)
    instance = load("hk1a", flags)
    assert stocks(instance) == [(20, 3, Fraction(3, 2)), (14, None, 1)]
    assert (instance.kerf, instance.trim, instance.max_stacks) == (Fraction(1, 10), 1, 2)


def test_the_waste_objective_drops_prices_and_keeps_supply():
    priced = Instance([Stock(10, cost=3, available=2)], [Item(4, 1)])
    assert stocks(load(priced, ReadOptions(objective="waste"))) == [(10, 2, 10)]


@pytest.mark.parametrize(
    "flags",
    [
        {"stocks": ["0"]},
        {"stocks": ["6,000"]},
        {"stocks": ["10:1.5"]},
        {"stocks": ["10:1:2:3"]},
        {"kerf": "-1"},
        {"max_stacks": 0},
        {"encoding": "rot13"},
        {"unit": "furlong"},
    ],
)
def test_a_bad_flag_is_refused(flags):
    with pytest.raises(InputError):
        ReadOptions(**flags)


@pytest.mark.parametrize("rule", SETTINGS)
def test_every_setting_is_an_option(rule):
    assert rule.value(load("hk1a", ReadOptions().updated({rule.key: 2}))) == 2


def test_keys_come_back_as_given_unless_toml_cannot_hold_them():
    keys = {"stocks": ["6.000", 20], "decimal": "comma", "objective": "cost", "trim": 0}
    assert ReadOptions().updated(keys).to_keys() == keys
    assert ReadOptions().updated(keys).fits_toml
    assert ReadOptions().to_keys() == {}
    assert not ReadOptions(kerf=Fraction(1, 3)).fits_toml
    assert not ReadOptions(stocks=[Stock(9)]).fits_toml
    assert not ReadOptions(rack="rack.csv").fits_toml


@pytest.mark.parametrize(
    ("keys", "key", "message"),
    [
        ({"kerf": "1,250", "decimal": "comma", "trim": -1}, "trim", "must not be negative"),
        ({"material": 3}, "material", "^material must be text"),
        ({"kref": 3}, "kref", "^unknown option 'kref'; did you mean 'kerf'"),
    ],
)
def test_a_fault_is_raised_about_its_own_key(keys, key, message):
    with pytest.raises(InputError, match=message) as raised:
        ReadOptions().updated(keys)
    assert raised.value.field == (key,)
