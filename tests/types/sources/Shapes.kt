// Each parameter that the source declares for a constructor has a name that starts with `own`.
open class Base(ownBase: Int)
enum class Colour(val ownCode: Int) { RED(1), GREEN(2) { override fun toString() = "" } }
sealed class Closed(ownCount: Int) { class Only(ownCount: Int) : Closed(ownCount) }
class Defaults(ownCount: Int = 1, ownText: String = "")
interface WithBody { fun greet(ownText: String) = ownText }

fun topObject(k: String): Any = object : Runnable { override fun run() = println(k) }
fun topLocal(k: String): Any { class InStatic(val ownCount: Int) { fun g() = k }; return InStatic(1) }
fun String.receiver(k: Int): Any = object : Runnable { override fun run() = println(this@receiver + k) }
inline fun inlined(crossinline body: () -> Unit): Runnable = object : Runnable { override fun run() = body() }

class Shapes {
    inner class Member(ownOther: Shapes?, val ownCount: Int) { constructor() : this(null, 0) }
    inner class Generic<T>(ownItem: T, ownItems: List<T>)
    class Nested(ownOther: Shapes)
    fun both(k: String): Any = object : Runnable { override fun run() = println(k + this@Shapes) }
    fun onlyCapture(k: String, n: Long): Any = object : Runnable { override fun run() = println(k + n) }
    fun capturesOuterType(k: Shapes): Any = object : Runnable { override fun run() = println(k) }
    fun nothing(): Any = object : Runnable { override fun run() = println(1) }
    fun superArgument(k: Int, s: String): Any = object : Base(k + 1) { override fun toString() = s }
    fun local(k: String): Any { class Local(val ownCount: Int) { fun g() = k }; return Local(1) }
    fun localOuter(k: String): Any { class Both(ownCount: Int) { fun g() = k + this@Shapes }; return Both(1) }
    fun localPlain(): Any { class Plain(ownOther: Shapes); return Plain(this) }
    fun localGeneric(k: String): Any { class Box<T>(val ownItem: T) { fun g() = k }; return Box(1) }
    fun localEarly(k: Int): Any { class Early(ownCount: Int) : Base(k + ownCount); return Early(1) }
    fun twoConstructors(k: Int): Any {
        class Two(ownCount: Int) { constructor(ownText: String) : this(ownText.length); fun g() = k }
        return Two("")
    }
    fun lambda(k: String): () -> String = { k + this }
    fun mutable(): () -> Unit { var count = 0; return { count += 1 } }
    fun regenerated(k: String) = inlined { println(k + this) }
}
