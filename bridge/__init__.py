"""stagebridge: rehearse a song once, and the stage follows your playing."""
