"""Workbooks of which only some sheets hold radiation."""

import io

import pandas as pd
import pytest
from station_files import daily_weather

from heliosynth import InputError


@pytest.mark.parametrize("columns", ["ghi=GLOT", "ghi=2"])
@pytest.mark.parametrize("order", [1, -1])
def test_named_columns_need_fit_only_one_sheet(read, columns, order):
    days = daily_weather(days=40)["ghi_wh_m2"]
    sheets = [("sun", days.rename("GLOT (Wh/m2)")), ("battery", (days * 0 + 12.6).rename("volts"))]
    with pd.ExcelWriter(book := io.BytesIO(), engine="openpyxl") as writer:
        for name, sheet in sheets[::order]:
            sheet.to_excel(writer, sheet_name=name)
    assert read(book.getvalue(), columns=columns).frame["ghi_wh_m2"].sum() == pytest.approx(
        days.sum()
    )
    assert "sheet battery" in read.told
    with pytest.raises(InputError, match="has no column 'Rs'"):
        read(book.getvalue(), columns="ghi=Rs")
