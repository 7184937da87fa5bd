"""The default method: bounds and schedules, cheapest step first, until they meet."""
