"""From rows and genes as people write them to schedules in the labels of the instance."""
