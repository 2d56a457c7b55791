"""The comparison of the labelers over phrase trees and chunks."""
