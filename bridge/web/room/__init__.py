"""The rehearsal room: its routes, and the slow work behind them. The logic is in `setlist.editing` and `soundcheck`."""
