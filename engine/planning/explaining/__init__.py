"""Why a plan is no better."""
