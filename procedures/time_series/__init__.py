"""Time series: ARIMA, GARCH, VARs, unit roots and forecasts."""
