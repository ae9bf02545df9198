"""The Plan tab: teams, rules and replanning, in a planner's words."""
