from haulboard.desk.board.read_model import read_board
from haulboard.desk.demo import living_demo


def test_on_a_sunday_the_demo_plays_monday_with_stock_and_products(monkeypatch):
    monkeypatch.setenv("HAULBOARD_NOW", "2027-01-17T12:00")
    with living_demo() as demo:
        board = read_board(demo.desk.snapshot())
    assert (str(board.today.date), board.delivered > 0) == ("2027-01-18", True)
    assert {haul.product for haul in board.hauls} <= set(board.yard.product_names)
