// Each parameter that the source declares for a constructor has a name that starts with `own`.
class Host
class Base(ownBase: Int)
trait Cake { self: Host => class Slice(val ownCount: Int); class Empty }
trait Mixin { class InTrait(ownCount: Int); def make(k: Int): Runnable = new Runnable { def run() = println(k) } }
object Single {
  class InObject(ownCount: Int)
  class TakesModule(ownModule: Single.type)
  def local(k: Int): Any = { class InStatic(ownCount: Int) { def g = k + ownCount }; new InStatic(1) }
  def plain: Any = { class NoCapture(ownCount: Int); new NoCapture(1) }
  def closure(k: Int): Int => Int = x => x + k
}
class Shapes {
  class Member(ownOther: Shapes, val ownCount: Int) { def this() = this(null, 0) }
  final class FinalMember(ownCount: Int)
  class Generic[T](ownItem: T, ownItems: List[T])
  class Sub(ownCount: Int) extends Member(null, ownCount)
  case class Case(ownName: String)
  object Nested
  def unusedOuter(k: Int): Runnable = new Runnable { def run() = println(k) }
  def nothing: Runnable = new Runnable { def run() = println(1) }
  def usedOuter(k: Long, s: String): Runnable = new Runnable { def run() = println(s + k + Shapes.this) }
  def onlyConstructor(k: Int): Base = new Base(k) {}
  def local(k: String): Any = { class Local(ownCount: Int) { def g = k + ownCount }; new Local(1) }
  def localGeneric(k: String): Any = { class Box[T](ownItem: T) { def g = k + ownItem }; new Box(1) }
  def localEarly(k: Int): Any = { class Early(ownCount: Int) extends Base(k + ownCount); new Early(1) }
  def twoConstructors(k: Int): Any = {
    class Two(ownCount: Int) { def this(ownText: String) = this(ownText.length); def g = k }
    new Two("")
  }
  def mutable(): () => Unit = { var count = 0; () => count += 1 }
  def deep(k: Int): Any = new Runnable { class Deep(ownCount: Int) { def g = k }; def run() = new Deep(1) }
}
